"""Covariances from every trade. Each takes the assets' paths: their times and prices."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.estimators import noise_robust, two_scale
from b3vol.estimators.matrices.refresh import Path, refresh_prices

_FEWEST_REFRESH_TIMES = 50
# Makes up for the pairs that the threshold of 9 cuts (Boudt and Zhang, 2015).
_TRUNCATION = 1.0415


def hayashi_yoshida(paths: Sequence[Path]) -> Floats:
    """The products of all returns whose intervals overlap (Hayashi and Yoshida, 2005).

    The diagonal is the variance of all trades, with their noise.
    """
    logs = []
    for times, prices in paths:
        last = np.append(np.diff(times) > 0, True)
        logs.append((times[last], np.log(prices[last])))

    def covariance(one: Path, other: Path) -> float:
        # The other's returns that overlap an interval add up to one longer return.
        start = np.maximum(np.searchsorted(other[0], one[0][:-1], "right") - 1, 0)
        end = np.minimum(np.searchsorted(other[0], one[0][1:], "left"), len(other[0]) - 1)
        return float(np.diff(one[1]) @ (other[1][end] - other[1][start]))

    return _pairwise(logs, [np.sum(np.diff(log) ** 2) for _, log in logs], covariance)


def kernel(paths: Sequence[Path], bandwidth: int | None = None) -> Floats:
    """The Parzen kernel on refresh times (Barndorff-Nielsen, Hansen, Lunde and Shephard, 2011).

    The default bandwidth is the mean of the assets' own.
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
    """On refresh times, less the noise (Christensen, Kinnebrock and Podolskij, 2010)."""
    returns = np.diff(np.log(_refreshed(paths, _FEWEST_REFRESH_TIMES)[1]), axis=0)
    count = len(returns)
    window = max(int(theta * np.sqrt(count)), 3)
    weights = np.minimum(np.arange(window + 1), np.arange(window, -1, -1)) / window
    averages = np.array([np.convolve(r, weights[1:-1], "valid") for r in returns.T])
    signal = count / averages.shape[1] * averages @ averages.T / np.sum(weights**2)
    noise = np.sum(np.diff(weights) ** 2) / (2 * np.sum(weights**2))
    return (signal - noise * returns.T @ returns) / (1 - noise)


def two_scales(paths: Sequence[Path], slow: int = 300, fast: int = 1) -> Floats:
    """Zhang (2011): each pair on its own refresh times, and each variance on its own trades."""
    variances = [noise_robust.two_scale(*path, slow, fast) for path in paths]
    unlimited = [(path, np.inf, np.inf) for path in paths]
    return _pairwise(unlimited, variances, lambda *pair: _two_scale_pair(pair, slow, fast))


def rrtscov(paths: Sequence[Path], slow: int = 300, fast: int = 1, eta: float = 9.0) -> Floats:
    """The same without the moves that are too large in either asset (Boudt and Zhang, 2015)."""
    fits = [two_scale.fit(*path, slow, fast, eta) for path in paths]
    limited = [(p, eta * fit.variance, fit.floor) for p, fit in zip(paths, fits, strict=True)]
    return _pairwise(
        limited,
        [fit.variance for fit in fits],
        lambda *pair: _TRUNCATION * _two_scale_pair(pair, slow, fast),
    )


def _two_scale_pair(pair: Sequence[tuple[Path, float, float]], slow: int, fast: int) -> float:
    """A squared move over a share s of the day is kept up to its asset's slope * s + floor."""
    paths, slopes, floors = zip(*pair, strict=True)
    times, prices = _refreshed(paths, 2 * slow)
    logs, count, sums = np.log(prices), len(times), []
    for lag in (slow, fast):
        moves, shares = logs[lag:] - logs[:-lag], (times[lag:] - times[:-lag]) / np.ptp(times)
        kept = (moves**2 <= shares[:, None] * slopes + np.array(floors)).all(axis=1)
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


def _pairwise(
    assets: Sequence[Any], variances: Sequence[float], covariance: Callable[[Any, Any], float]
) -> Floats:
    matrix = np.diag(np.array(variances, dtype=float))
    for i, j in combinations(range(len(assets)), 2):
        matrix[i, j] = matrix[j, i] = covariance(assets[i], assets[j])
    return matrix
