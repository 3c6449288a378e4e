"""The checks that every model makes of its series and of its own forecasts."""

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable


def checked_series(values: Floats, least: int) -> Floats:
    """Give the values as floats, unless they are fewer than `least`, missing or constant."""
    values = np.asarray(values, dtype=np.float64)
    if len(values) < least:
        raise NotEstimable(f"the series is too short: {len(values)} values, fewer than {least}")
    if not np.isfinite(values).all():
        raise NotEstimable("the series has a missing or infinite value")
    if np.ptp(values) <= 1e-10 * np.abs(values).max():
        raise NotEstimable("the series is constant")
    return values


def checked_variances(variances: Floats) -> Floats:
    if bad := np.sum(~(np.isfinite(variances) & (variances > 0))):
        raise NotEstimable(f"{bad} variance forecasts are negative, zero or infinite")
    return variances
