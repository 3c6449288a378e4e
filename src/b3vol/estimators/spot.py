"""Volatility at each time of day, and the returns too large for it.

Returns come as a matrix of days by slots, with NaN where a slot had no trade.
"""

import numpy as np

from b3vol.common.arrays import Floats, Mask
from b3vol.estimators.periodicity import daily_deviations


def spot_deviations(returns: Floats, pattern: Floats) -> Floats:
    """Estimate each return's deviation, free of jumps: its slot's pattern times its day's level."""
    return pattern * daily_deviations(returns / pattern)[:, None]


def jumps(returns: Floats, spot: Floats, pattern_days: int, significance: float = 0.01) -> Mask:
    """Flag jumps by Lee and Mykland's (2008) test, at this significance for each day as a whole.

    Student's t allows for the error of the day's level and of the pattern. Its degrees of freedom
    count the returns and days behind them, at the efficiencies of their estimators.
    """
    from scipy.special import stdtrit

    tested = np.maximum(np.isfinite(returns / spot).sum(axis=1), 1)
    freedom = 1 / (1 / (0.77 * tested) + 1 / (0.69 * pattern_days))
    limits = stdtrit(freedom, (1 + (1 - significance) ** (1 / tested)) / 2)
    return np.abs(returns) > limits[:, None] * spot
