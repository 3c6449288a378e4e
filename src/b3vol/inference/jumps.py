"""Tests for price jumps."""

import numpy as np

from b3vol.arrays import Floats
from b3vol.estimators.jump_tests import bns_test

__all__ = ["bns_test", "jump_threshold", "lee_mykland"]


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
