"""Variances from a day's open, high, low and close. Each takes numbers, or series of days."""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

YANG_ZHANG_DAYS = 22


def parkinson(opening: Any, high: Any, low: Any, close: Any) -> Any:
    """ln(H/L)^2 / (4 ln 2) (Parkinson, 1980)."""
    return np.log(high / low) ** 2 / (4 * np.log(2))


def garman_klass(opening: Any, high: Any, low: Any, close: Any) -> Any:
    """ln(H/L)^2 / 2 - (2 ln 2 - 1) ln(C/O)^2 (Garman and Klass, 1980)."""
    return np.log(high / low) ** 2 / 2 - (2 * np.log(2) - 1) * np.log(close / opening) ** 2


def rogers_satchell(opening: Any, high: Any, low: Any, close: Any) -> Any:
    """ln(H/C) ln(H/O) + ln(L/C) ln(L/O), whatever the drift (Rogers and Satchell, 1991)."""
    return np.log(high / close) * np.log(high / opening) + np.log(low / close) * np.log(
        low / opening
    )


def yang_zhang(
    overnight: "pd.Series", session: "pd.Series", ranges: "pd.Series", days: int = YANG_ZHANG_DAYS
) -> "pd.Series":
    """The whole day's variance over the last `days` days (Yang and Zhang, 2000).

    From the overnight and open-to-close returns, and Rogers and Satchell's variances. A few missing
    days in the window are passed over.
    """
    weight = 0.34 / (1.34 + (days + 1) / (days - 1))
    night, day, span = (
        series.rolling(days, min_periods=days - days // 5)
        for series in (overnight, session, ranges)
    )
    found = night.var() + weight * day.var() + (1 - weight) * span.mean()
    return found.where(np.arange(len(found)) >= days)
