"""Whether a value at risk is exceeded as often, and as independently, as it should be."""

from statistics import NormalDist

import numpy as np
from arch.univariate.backtest import (
    christoffersen_conditional_coverage,
    christoffersen_independence,
    kupiec_pof,
)

from b3vol.common.arrays import Floats, Mask

_COLUMNS = ("exceeded", "kupiec_p", "independence_p", "christoffersen_p")


def coverage_tests(exceeded: Mask, tail: float) -> tuple[float, float]:
    """Give the p-values of Kupiec's test, and of Christoffersen's for independence."""
    if len(exceeded) < 2:
        return np.nan, np.nan
    # arch takes returns and limits, so each exceedance becomes a loss of 2 against a limit of 1.
    returns, limits = np.where(exceeded, -2.0, 0.0), np.ones(len(exceeded))
    return kupiec_pof(returns, limits, tail).pval, christoffersen_independence(returns, limits).pval


def backtest(
    returns: Floats, variance: Floats, tail: float, two_sided: bool = False
) -> dict[str, float]:
    """Backtest a normal value at risk, by the tests of Kupiec and of Christoffersen.

    Parameters
    ----------
    returns, variance : array
        Each day's return and the forecast of its variance, in matching units.
    tail : float
        The probability beyond the limit, such as 0.01.
    two_sided : bool
        Whether `tail` is shared between losses and gains, or lies in losses alone.

    Returns
    -------
    dict
        The per cent of days `exceeded`, and the p-values of their rate (`kupiec_p`), independence
        (`independence_p`) and both (`christoffersen_p`). All are NaN if a variance is missing or
        there are fewer than two days.

    Examples
    --------
    >>> float(backtest([0.01] * 98 + [-0.05] * 2, np.full(100, 1e-4), 0.01)["exceeded"])
    2.0
    """
    returns, variance = np.asarray(returns), np.asarray(variance)
    if len(returns) < 2 or np.isnan(variance).any():
        return dict.fromkeys(_COLUMNS, np.nan)
    one_tail = tail / 2 if two_sided else tail
    limit = NormalDist().inv_cdf(1 - one_tail) * np.sqrt(variance)
    outcomes = -np.abs(returns) if two_sided else returns
    tests = (
        kupiec_pof(outcomes, limit, tail),
        christoffersen_independence(outcomes, limit),
        christoffersen_conditional_coverage(outcomes, limit, tail),
    )
    values = 100 * np.mean(outcomes < -limit), *(test.pval for test in tests)
    return dict(zip(_COLUMNS, values, strict=True))
