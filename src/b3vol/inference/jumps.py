"""Tests for price jumps."""

import numpy as np
from numpy.typing import NDArray

from b3vol.common.arrays import Floats
from b3vol.estimators.jump_tests import bns_test
from b3vol.estimators.periodicity import intraday_pattern

__all__ = ["bns_test", "jump_threshold", "lee_mykland", "periodic_lee_mykland"]


def lee_mykland(returns: Floats, window: int = 156) -> Floats:
    """Each return over the local bipower deviation of the window - 1 returns before it.

    Lee and Mykland (2008). NaN until the window has filled, and where it holds no movement.
    """
    if window < 3:
        raise ValueError("the window needs at least 3 returns")
    statistics = np.full(len(returns), np.nan)
    if len(returns) >= window:
        products = np.abs(returns[1:-1] * returns[:-2])
        variance = np.pi / 2 * np.convolve(products, np.ones(window - 2), "valid") / (window - 2)
        statistics[window - 1 :] = returns[window - 1 :] / np.sqrt(
            np.where(variance > 0, variance, np.nan)
        )
    return statistics


def periodic_lee_mykland(
    returns: Floats,
    days: NDArray[np.int64],
    slots: NDArray[np.int64],
    window: int = 156,
    first_days: int = 60,
    refit_days: int = 22,
) -> Floats:
    """Lee and Mykland's statistic of returns over the intraday pattern of earlier days.

    Boudt, Croux and Laurent (2011). The returns are in time order, `days` numbers their days from
    0, and `slots` their places in the day. NaN until `first_days` days have shown the pattern.
    """
    statistics = np.full(len(returns), np.nan)
    matrix = np.full((days.max(initial=-1) + 1, slots.max(initial=0) + 1), np.nan)
    matrix[days, slots] = returns
    for origin in range(first_days, len(matrix), refit_days):
        pattern = intraday_pattern(matrix[:origin])
        if not len(known := np.flatnonzero(np.isfinite(pattern))):
            continue
        start, end = np.searchsorted(days, [origin, origin + refit_days])
        span = slice(max(start - window, 0), end)
        # Longer trading hours bring slots with no past, which borrow from their neighbours.
        filtered = returns[span] / np.interp(slots[span], known, pattern[known])
        statistics[start:end] = lee_mykland(filtered, window)[start - span.start :]
    return statistics


def jump_threshold(count: Floats | float, significance: float) -> Floats:
    """What the largest of `count` jump-free statistics exceeds with that probability (Gumbel)."""
    count = np.maximum(count, 2)
    root = np.sqrt(2 * np.log(count))
    centre = root - (np.log(np.pi) + np.log(np.log(count))) / (2 * root)
    return centre - np.log(-np.log(1 - significance)) / root
