"""Percentile bootstrap intervals for a difference."""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats


@dataclass(frozen=True)
class Interval:
    lower: float
    upper: float
    # The Monte Carlo standard error of either limit.
    error: float
    # The two-sided p-value of a true value of zero.
    p_value: float

    @property
    def excludes_zero(self) -> bool:
        return self.lower > 0 or self.upper < 0


def percentile_interval(draws: Floats, level: float) -> Interval:
    tail = (1 - level) / 2
    # A quantile's error is half the gap between the quantiles one binomial deviation either side.
    step = np.sqrt(tail * (1 - tail) / len(draws))
    points = np.clip(np.add.outer([tail, 1 - tail], [-step, 0, step]), 0, 1)
    # One sort is several times quicker than the six selections of np.quantile.
    low, high = np.interp(points * (len(draws) - 1), np.arange(len(draws)), np.sort(draws))
    nearer = min(np.sum(draws <= 0), np.sum(draws >= 0))
    p_value = min(2 * (nearer + 1) / (len(draws) + 1), 1)
    return Interval(low[1], high[1], max(low[2] - low[0], high[2] - high[0]) / 2, p_value)


def two_sample_draws(left: Floats, right: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Draw mean(left) - mean(right), resampling each sample on its own."""
    left_means, right_means = (
        rng.choice(sample, (draws, len(sample))) @ np.ones(len(sample)) / len(sample)
        for sample in (left, right)
    )
    return left_means - right_means


def block_sum_draws(terms: Floats, block: int, draws: int, rng: np.random.Generator) -> Floats:
    """Draw sum(terms) under the circular block bootstrap (Politis and Romano, 1992)."""
    n = len(terms)
    block = min(block, n)
    running = np.append(0.0, np.cumsum(np.tile(terms, 2)))
    totals = np.zeros(draws)
    for done in range(0, n, block):
        sums = running[min(block, n - done) :][:n] - running[:n]
        totals += sums.take(rng.integers(n, size=draws))
    return totals
