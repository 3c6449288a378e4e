"""The F test for two variances, and chi-square tests on tables of counts."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy.special import chdtrc, fdtr, fdtrc

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable, check_choice

Alternative = Literal["two-sided", "greater", "larger-over-smaller"]


def f_test(
    numerator: Floats,
    numerator_size: Floats,
    denominator: Floats,
    denominator_size: Floats,
    alternative: Alternative = "two-sided",
) -> Floats:
    """Give the p-values of numerator / denominator on (size - 1, size - 1) degrees of freedom.

    `larger-over-smaller` is a one-sided test in whichever direction the data point.
    """
    check_choice("alternative", alternative, get_args(Alternative))
    arguments = (numerator_size - 1, denominator_size - 1, numerator / denominator)
    upper = fdtrc(*arguments)
    if alternative == "greater":
        return upper
    nearer = np.minimum(upper, fdtr(*arguments))
    return 2 * nearer if alternative == "two-sided" else nearer


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    degrees: int
    smallest_expected: float

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.degrees, self.statistic))


def independence(counts: Floats) -> ChiSquare:
    """Run Pearson's test that rows and columns are independent, leaving out any that is empty."""
    counts = np.asarray(counts, dtype=float)
    counts = counts[counts.sum(axis=1) != 0][:, counts.sum(axis=0) != 0]
    if min(counts.shape) < 2:
        raise NotEstimable("too few counts are above zero")
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    rows, columns = counts.shape
    return goodness_of_fit(counts, expected, (rows - 1) * (columns - 1))


def goodness_of_fit(observed: Floats, expected: Floats, degrees: int) -> ChiSquare:
    """Compute sum (observed - expected)^2 / expected. The two need not have the same total."""
    observed, expected = np.asarray(observed, dtype=float), np.asarray(expected, dtype=float)
    if np.isnan(observed).any() or np.isnan(expected).any():
        raise NotEstimable("a count is missing")
    # A cell that is zero on both sides shows no difference.
    used = (expected > 0) | (observed > 0)
    if not used.any() or not expected[used].all():
        raise NotEstimable("an expected count is zero")
    statistic = ((observed - expected)[used] ** 2 / expected[used]).sum()
    return ChiSquare(float(statistic), degrees, float(expected.min()))
