"""Estimators that use every trade despite the bid-ask bounce. Each takes times and prices."""

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable

_FEWEST_TRADES = 50
_PARZEN_CONSTANT = 3.5134


def subsampled_rv(times: Floats, prices: Floats, seconds: float = 300, grids: int = 10) -> float:
    """The mean realized variance of `grids` shifted grids, each from first trade to last."""
    logs = _log_prices(times, prices)
    firsts = times[0] + np.arange(1, grids + 1) * seconds / grids
    # Each grid runs on past the last trade, where its returns are zero.
    marks = firsts[:, None] + seconds * np.arange((times[-1] - times[0]) // seconds + 2)
    sampled = logs[np.searchsorted(times, marks, side="right") - 1]
    return float((np.sum((sampled[:, 0] - logs[0]) ** 2) + np.sum(np.diff(sampled) ** 2)) / grids)


def two_scale(times: Floats, prices: Floats, slow: int = 300, fast: int = 1) -> float:
    """(S_slow - rho * S_fast) / (1 - rho), of Zhang, Mykland and Aït-Sahalia (2005)."""
    logs = _log_prices(times, prices, 10 * slow)
    sums = [np.sum((logs[lag:] - logs[:-lag]) ** 2) / lag for lag in (slow, fast)]
    rho = (len(logs) - slow + 1) / slow / ((len(logs) - fast + 1) / fast)
    return float((sums[0] - rho * sums[1]) / (1 - rho))


def realized_kernel(times: Floats, prices: Floats, bandwidth: int | None = None) -> float:
    """The non-negative Parzen kernel of Barndorff-Nielsen, Hansen, Lunde and Shephard (2009)."""
    returns = np.diff(_log_prices(times, prices))
    bandwidth = kernel_bandwidth(times, prices) if bandwidth is None else bandwidth
    return weighted_autocovariances(returns, parzen(np.arange(1, bandwidth + 1) / (bandwidth + 1)))


def kernel_bandwidth(times: Floats, prices: Floats) -> int:
    """3.5134 (noise / variance)^(2/5) n^(3/5), with their estimates of the two."""
    logs = _log_prices(times, prices)
    variance = subsampled_rv(times, prices, 1200, 20)
    if not variance > 0:
        raise NotEstimable("the price does not move")
    # About one trade in two minutes. It includes some true variance, so the choice errs wide.
    skip = int(np.clip(round(120 * len(logs) / (times[-1] - times[0])), 1, len(logs) // 10))
    moves = logs[skip:] - logs[:-skip]
    noise = np.sum(moves**2) / (2 * max(int(np.count_nonzero(moves)), 1))
    return int(
        np.clip(
            np.ceil(_PARZEN_CONSTANT * (noise / variance) ** 0.4 * len(logs) ** 0.6),
            1,
            len(logs) // 4,
        )
    )


def parzen(x: Floats) -> Floats:
    return np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3)


def weighted_autocovariances(returns: Floats, weights: Floats) -> float:
    """gamma_0 + 2 sum weights_h gamma_h, over lags h from 1."""
    lagged = np.correlate(np.append(returns, np.zeros(len(weights))), returns)
    return float(lagged[0] + 2 * weights @ lagged[1:])


def pre_averaged(times: Floats, prices: Floats, theta: float = 0.8) -> float:
    """Returns averaged over theta sqrt(n) trades with weights min(x, 1 - x), less their noise.

    Jacod, Li, Mykland, Podolskij and Vetter (2009), with the finite-sample constants.
    """
    returns = np.diff(_log_prices(times, prices))
    count = len(returns)
    window = max(int(np.ceil(theta * np.sqrt(count))), 3)
    position = np.arange(window + 1) / window
    weights = np.minimum(position, 1 - position)
    averaged = np.convolve(returns, weights[1:-1], "valid")
    signal, noise = np.sum(weights**2), np.sum(np.diff(weights) ** 2)
    return float(
        (count * np.mean(averaged**2) - noise * np.sum(returns**2) / 2) / (signal - noise / 2)
    )


def _log_prices(times: Floats, prices: Floats, least: int = _FEWEST_TRADES) -> Floats:
    if len(prices) < least:
        raise NotEstimable(f"{len(prices)} trades, fewer than {least}")
    if not times[-1] > times[0]:
        raise NotEstimable("all trades carry the same time")
    return np.log(prices)
