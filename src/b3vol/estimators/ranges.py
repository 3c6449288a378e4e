"""Variances from a day's open, high, low and close. Each takes numbers, or series of days."""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def parkinson(opening: Any, high: Any, low: Any, close: Any) -> Any:
    """Compute ln(H/L)^2 / (4 ln 2) (Parkinson, 1980)."""
    return np.log(high / low) ** 2 / (4 * np.log(2))


def garman_klass(opening: Any, high: Any, low: Any, close: Any) -> Any:
    """Compute ln(H/L)^2 / 2 - (2 ln 2 - 1) ln(C/O)^2 (Garman and Klass, 1980)."""
    return np.log(high / low) ** 2 / 2 - (2 * np.log(2) - 1) * np.log(close / opening) ** 2


def rogers_satchell(opening: Any, high: Any, low: Any, close: Any) -> Any:
    """Compute ln(H/C) ln(H/O) + ln(L/C) ln(L/O), whatever the drift (Rogers and Satchell, 1991)."""
    above = np.log(high / close) * np.log(high / opening)
    return above + np.log(low / close) * np.log(low / opening)


def yang_zhang(
    overnight: "pd.Series", session: "pd.Series", ranges: "pd.Series", days: int = 22
) -> "pd.Series":
    """Estimate the whole day's variance over the last `days` days (Yang and Zhang, 2000).

    It takes the overnight and open-to-close returns, and Rogers and Satchell's variances. Up to a
    fifth of the window may be missing.
    """
    weight = 0.34 / (1.34 + (days + 1) / (days - 1))
    night, day, span = (
        series.rolling(days, min_periods=days - days // 5)
        for series in (overnight, session, ranges)
    )
    found = night.var() + weight * day.var() + (1 - weight) * span.mean()
    return found.where(np.arange(len(found)) >= days)
