"""Tests for price jumps."""

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.estimators.jump_tests import bns_test
from b3vol.estimators.periodicity import intraday_pattern

__all__ = ["bns_test", "jump_threshold", "lee_mykland", "periodic_lee_mykland"]


def lee_mykland(returns: Floats, window: int = 156) -> Floats:
    """Divide each return by the bipower deviation of those before it (Lee and Mykland, 2008).

    Parameters
    ----------
    returns : array of intraday log returns in time order, over any number of days
    window : int
        The deviation comes from the window - 1 returns before each one.

    Returns
    -------
    array
        Statistics to compare with `jump_threshold`. They are NaN until the window has filled, and
        where it holds no movement.

    Raises
    ------
    ValueError
        If the window is under 3.

    Examples
    --------
    >>> lee_mykland(np.array([0.001, -0.001, 0.001, 0.01]), window=4).round(2).tolist()
    [nan, nan, nan, 7.98]
    """
    if window < 3:
        raise ValueError("the window needs at least 3 returns")
    statistics = np.full(len(returns), np.nan)
    if len(returns) >= window:
        products = np.abs(returns[1:-1] * returns[:-2])
        variance = np.pi / 2 * np.convolve(products, np.ones(window - 2), "valid") / (window - 2)
        deviation = np.sqrt(np.where(variance > 0, variance, np.nan))
        statistics[window - 1 :] = returns[window - 1 :] / deviation
    return statistics


def periodic_lee_mykland(
    returns: Floats,
    days: Ints,
    slots: Ints,
    window: int = 156,
    first_days: int = 60,
    refit_days: int = 22,
) -> Floats:
    """Run `lee_mykland` on returns over their intraday pattern (Boudt, Croux and Laurent, 2011).

    Parameters
    ----------
    returns, days, slots : array
        Log returns in time order, with the day and the slot of each, both numbered from 0.
    window : int
        At least 3, as in `lee_mykland`.
    first_days, refit_days : int
        The pattern comes from earlier days: first from `first_days`, then anew every `refit_days`.

    Returns
    -------
    array
        A statistic for each return, or NaN during the first days.

    Examples
    --------
    >>> returns = np.random.default_rng(0).normal(0, 0.001, 2800)
    >>> returns[2500] = 0.02
    >>> int(np.nanargmax(periodic_lee_mykland(returns, *np.divmod(np.arange(2800), 28))))
    2500
    """
    statistics = np.full(len(returns), np.nan)
    matrix = np.full((days.max(initial=-1) + 1, slots.max(initial=0) + 1), np.nan)
    matrix[days, slots] = returns
    for origin in range(first_days, len(matrix), refit_days):
        pattern = intraday_pattern(matrix[:origin])
        known = np.flatnonzero(np.isfinite(pattern))
        if not len(known):
            continue
        start, end = np.searchsorted(days, [origin, origin + refit_days])
        span = slice(max(start - window, 0), end)
        # Longer trading hours bring slots with no past, which borrow from their neighbours.
        filtered = returns[span] / np.interp(slots[span], known, pattern[known])
        statistics[start:end] = lee_mykland(filtered, window)[start - span.start :]
    return statistics


def jump_threshold(count: Floats | float, significance: float) -> Floats:
    """Give the critical value of the largest of `count` jump-free statistics, by Gumbel's law."""
    count = np.maximum(count, 2)
    root = np.sqrt(2 * np.log(count))
    centre = root - (np.log(np.pi) + np.log(np.log(count))) / (2 * root)
    return centre - np.log(-np.log(1 - significance)) / root
