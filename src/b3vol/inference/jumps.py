"""Tests for price jumps."""

import math

import numpy as np

from b3vol.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.estimators.realized import bipower, rcov, tripower_quarticity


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


def jump_threshold(count: Floats | float, significance: float) -> Floats:
    """What the largest of `count` jump-free statistics exceeds with that probability (Gumbel)."""
    count = np.maximum(count, 2)
    root = np.sqrt(2 * np.log(count))
    centre = root - (np.log(np.pi) + np.log(np.log(count))) / (2 * root)
    return centre - np.log(-np.log(1 - significance)) / root


def bns_test(returns: Floats, ratio: bool = True, bounded: bool = True) -> tuple[float, float]:
    """The statistic and two-sided p-value of Barndorff-Nielsen and Shephard (2006) for one day.

    The default is the ratio form, with quarticity over squared bipower variation at least 1.
    """
    total, smooth, fourth = rcov(returns), bipower(returns), tripower_quarticity(returns)
    if not fourth > 0:
        raise NotEstimable("no three consecutive returns are all different from zero")
    excess, scale = total - smooth, fourth
    if ratio:
        excess, scale = excess / total, max(fourth / smooth**2, float(bounded))
    statistic = float(excess * np.sqrt(len(returns) / ((np.pi**2 / 4 + np.pi - 5) * scale)))
    return statistic, math.erfc(abs(statistic) / math.sqrt(2))
