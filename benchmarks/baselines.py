"""The kernels as a competent user would write them with NumPy and pandas."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import chi2

from b3vol.common.arrays import Floats, Mask
from b3vol.estimators import medrv
from b3vol.sampling import RULES


def brownlees_gallo(values: Floats, k: int = 60, gamma: float = 0.02) -> tuple[Floats, Mask]:
    rows = np.arange(len(values))
    starts = np.clip(rows - k // 2, 0, len(values) - k - 1)
    others = np.arange(k + 1) != (rows - starts)[:, None]
    windows = np.sort(sliding_window_view(values, k + 1)[starts][others].reshape(-1, k))
    centre = windows[:, k // 10 : -(k // 10)].mean(axis=1)
    return centre, np.abs(values - centre) >= 3 * windows.std(axis=1, ddof=1) + gamma


def rrtscov(times: Floats, prices: Floats, slow: int = 300, eta: float = 9) -> float:
    """The squares are computed once; the 20 rounds are R's."""
    logs, n = np.log(prices), len(prices)
    squares = {lag: (logs[lag:] - logs[:-lag]) ** 2 for lag in (slow, 1)}
    spans = {lag: (times[lag:] - times[:-lag]) / (times[-1] - times[0]) for lag in (slow, 1)}
    rho = (n - slow + 1) / slow / n
    two_scale = (squares[slow].sum() / slow - rho * squares[1].sum()) / (1 - rho)
    noise = max(0, (squares[1].sum() - two_scale) / n)
    variance, zeta = medrv(np.diff(logs[::slow])), 1 / chi2.cdf(eta, 3)
    for _ in range(20):
        kept = {lag: squares[lag] <= eta * (variance * spans[lag] + noise) for lag in squares}
        sums = {lag: squares[lag][kept[lag]].sum() / kept[lag].mean() / lag for lag in squares}
        variance = zeta * (sums[slow] - rho * sums[1]) / (1 - rho)
    return float(variance)


def aggregations(times: Floats, prices: Floats, sizes: Floats, marks: Floats) -> list[Floats]:
    """The six rules under `interval`, then under `minute`."""
    trades = pd.DataFrame({"price": prices, "size": sizes, "log": np.log(sizes)})
    trades = trades.assign(by_size=prices * sizes, by_log=prices * trades.log)
    step, offset = divmod(times - marks[0], marks[1] - marks[0])
    before = prices[np.maximum(np.searchsorted(times, marks) - 1, 0)]
    schemes = (
        trades.groupby(np.minimum(step + 1, len(marks) - 1)),
        trades[offset < 60].groupby(step[offset < 60]),
    )
    found = []
    for groups in schemes:
        sums, price = groups.sum(), groups["price"]
        rules = {
            "last": price.last(),
            "vol": sums.by_size / sums["size"],
            "logvol": sums.by_log / sums.log,
            "mean": price.mean(),
            "med": price.median(),
            "maxvol": pd.Series(prices[groups["size"].idxmax()], sums.index),
        }
        table = pd.DataFrame(rules).reindex(range(len(marks)))[list(RULES)].to_numpy().T
        found += list(np.where(np.isnan(table), before, table))
    return found
