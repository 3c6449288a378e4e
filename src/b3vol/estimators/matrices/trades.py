"""Covariances from every trade. Each takes the assets' paths: their times and prices."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from b3vol.common.arrays import Floats, Ints
from b3vol.common.compiled import compiled
from b3vol.errors import NotEstimable
from b3vol.estimators import noise_robust, two_scale

_FEWEST_REFRESH_TIMES = 50
# This factor makes up for the pairs that the threshold of 9 cuts (Boudt and Zhang, 2015).
_TRUNCATION = 1.0415
# An asset's times, in order, and its prices.
Path = tuple[Floats, Floats]


def hayashi_yoshida(paths: Sequence[Path]) -> Floats:
    """Sum the products of all returns whose intervals overlap (Hayashi and Yoshida, 2005).

    The diagonal is the variance of all trades, with their noise.
    """
    logs = []
    for times, prices in paths:
        last = np.append(np.diff(times) > 0, True)
        logs.append((times[last], np.log(prices[last])))

    def covariance(times: Floats, own: Floats, other_times: Floats, other: Floats) -> float:
        # The other's returns that overlap an interval add up to one longer return.
        start = np.maximum(np.searchsorted(other_times, times[:-1], "right") - 1, 0)
        end = np.minimum(np.searchsorted(other_times, times[1:], "left"), len(other) - 1)
        return float(np.diff(own) @ (other[end] - other[start]))

    variances = [np.sum(np.diff(log) ** 2) for _, log in logs]
    return _pairwise(variances, lambda i, j: covariance(*logs[i], *logs[j]))


def kernel(paths: Sequence[Path], bandwidth: int | None = None) -> Floats:
    """Compute the Parzen realized kernel on refresh times.

    It follows Barndorff-Nielsen, Hansen, Lunde and Shephard (2011). The default bandwidth is the
    mean of the assets' own.
    """
    times, prices = _refreshed(paths, _FEWEST_REFRESH_TIMES)
    if bandwidth is None:
        bandwidth = round(np.mean([noise_robust.kernel_bandwidth(times, p) for p in prices.T]))
    returns = np.diff(np.log(prices), axis=0)
    weights = noise_robust.parzen(np.abs(np.arange(-bandwidth, bandwidth + 1)) / (bandwidth + 1))
    smoothed = [np.convolve(r, weights)[bandwidth : bandwidth + len(r)] for r in returns.T]
    products = np.array(smoothed) @ returns
    return (products + products.T) / 2


def pre_averaged(paths: Sequence[Path], theta: float = 0.8) -> Floats:
    """Pre-average on refresh times (Christensen, Kinnebrock and Podolskij, 2010)."""
    returns = np.diff(np.log(_refreshed(paths, _FEWEST_REFRESH_TIMES)[1]), axis=0)
    count = len(returns)
    window = max(int(theta * np.sqrt(count)), 3)
    weights = np.minimum(np.arange(window + 1), np.arange(window, -1, -1)) / window
    averages = np.array([np.convolve(r, weights[1:-1], "valid") for r in returns.T])
    signal = count / averages.shape[1] * averages @ averages.T / np.sum(weights**2)
    noise = np.sum(np.diff(weights) ** 2) / (2 * np.sum(weights**2))
    return (signal - noise * returns.T @ returns) / (1 - noise)


def two_scales(paths: Sequence[Path], slow: int = 300, fast: int = 1) -> Floats:
    """Compute two-scale covariances, with each pair on its own refresh times (Zhang, 2011)."""
    variances = [noise_robust.two_scale(*path, slow, fast) for path in paths]
    return _pairwise(variances, lambda i, j: _two_scale_pair([paths[i], paths[j]], slow, fast))


def rrtscov(paths: Sequence[Path], slow: int = 300, fast: int = 1, eta: float = 9.0) -> Floats:
    """Compute `two_scales` without the moves too large in either asset (Boudt and Zhang, 2015)."""
    fits = [two_scale.fit(*path, slow, fast, eta) for path in paths]
    variances = np.array([fit.variance for fit in fits])
    floors = np.array([fit.floor for fit in fits])

    def covariance(i: int, j: int) -> float:
        limits = eta * variances[[i, j]], floors[[i, j]]
        return _TRUNCATION * _two_scale_pair([paths[i], paths[j]], slow, fast, *limits)

    return _pairwise(variances, covariance)


def _two_scale_pair(
    pair: Sequence[Path],
    slow: int,
    fast: int,
    slopes: Floats | float = 0,
    floors: Floats | float = np.inf,
) -> float:
    """A squared move over a share s of the day is kept up to its asset's slope * s + floor."""
    times, prices = _refreshed(pair, 2 * slow)
    logs, count = np.log(prices), len(times)
    sums = []
    for lag in (slow, fast):
        moves = logs[lag:] - logs[:-lag]
        shares = (times[lag:] - times[:-lag]) / np.ptp(times)
        kept = (moves**2 <= shares[:, None] * slopes + floors).all(axis=1)
        if not kept.any():
            raise NotEstimable("every move was rejected as a jump")
        sums.append(moves[kept].prod(axis=1).sum() / lag / kept.mean())
    slow_count, fast_count = ((count - lag + 1) / lag for lag in (slow, fast))
    return count / ((slow - fast) * slow_count) * (sums[0] - slow_count / fast_count * sums[1])


def _refreshed(paths: Sequence[Path], fewest: int) -> tuple[Floats, Floats]:
    times, prices = refresh_prices(paths)
    if len(times) < fewest:
        raise NotEstimable(f"the tickers all trade again {len(times)} times, fewer than {fewest}")
    return times, prices


def _pairwise(variances: ArrayLike, covariance: Callable[[int, int], float]) -> Floats:
    matrix = np.diag(np.array(variances, dtype=float))
    for i, j in combinations(range(len(matrix)), 2):
        matrix[i, j] = matrix[j, i] = covariance(i, j)
    return matrix


def refresh_prices(paths: Sequence[Path]) -> tuple[Floats, Floats]:
    """Find the moments by which every asset has traded again, and each one's last price by then.

    Barndorff-Nielsen, Hansen, Lunde and Shephard (2011).
    """
    times, prices = (np.concatenate(parts).astype(float) for parts in zip(*paths, strict=True))
    edges = np.cumsum([0, *(len(path[0]) for path in paths)])
    return _refresh(times, prices, edges)


@compiled()
def _refresh(times: Floats, prices: Floats, edges: Ints) -> tuple[Floats, Floats]:
    """Find the refresh times of trades laid end to end, with asset i's starting at edges[i]."""
    assets = len(edges) - 1
    following = edges[:-1].copy()
    most = np.min(edges[1:] - edges[:-1])
    moments, sampled = np.empty(most), np.empty((most, assets))
    for count in range(most):
        moment = -np.inf
        for asset in range(assets):
            if following[asset] == edges[asset + 1]:
                return moments[:count], sampled[:count]
            moment = max(moment, times[following[asset]])
        moments[count] = moment
        for asset in range(assets):
            at = following[asset] + 1
            while at < edges[asset + 1] and times[at] <= moment:
                at += 1
            following[asset] = at
            sampled[count, asset] = prices[at - 1]
    return moments, sampled
