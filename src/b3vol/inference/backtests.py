"""Whether a value at risk is exceeded as often, and as independently, as it should be."""

from statistics import NormalDist

import numpy as np
from arch.univariate.backtest import (
    christoffersen_conditional_coverage,
    christoffersen_independence,
    kupiec_pof,
)

from b3vol.common.arrays import Floats, Mask

BACKTEST_COLUMNS = ("exceeded", "kupiec_p", "independence_p", "christoffersen_p")


def coverage_tests(exceeded: Mask, tail: float) -> tuple[float, float]:
    """The p-values of Kupiec's test, and of Christoffersen's for independence."""
    if len(exceeded) < 2:
        return np.nan, np.nan
    outcomes, limits = -2.0 * exceeded, np.ones(len(exceeded))
    return kupiec_pof(outcomes, limits, tail).pval, christoffersen_independence(
        outcomes, limits
    ).pval


def backtest(
    returns: Floats, variance: Floats, tail: float, two_sided: bool = False
) -> dict[str, float]:
    """For a normal limit with `tail` beyond it: on losses alone, or on both sides together."""
    returns, variance = np.asarray(returns), np.asarray(variance)
    if len(returns) < 2 or np.isnan(variance).any():
        return dict.fromkeys(BACKTEST_COLUMNS, np.nan)
    limit = NormalDist().inv_cdf(1 - tail / (1 + two_sided)) * np.sqrt(variance)
    outcomes = -np.abs(returns) if two_sided else returns
    tests = (
        kupiec_pof(outcomes, limit, tail),
        christoffersen_independence(outcomes, limit),
        christoffersen_conditional_coverage(outcomes, limit, tail),
    )
    values = 100 * np.mean(outcomes < -limit), *(test.pval for test in tests)
    return dict(zip(BACKTEST_COLUMNS, values, strict=True))
