"""Variances from a day's open, high, low and close. The prices may be numbers, or series."""

from typing import Any

import numpy as np

_WINDOW = 22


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


def yang_zhang(days: Any) -> Any:
    """Estimate the whole day's variance over the last 22 rows of a frame (Yang and Zhang, 2000).

    It reads `open`, `close`, `overnight` and `rogers_satchell`. A fifth of the days may be missing.
    If it has a `ticker`, each one's rows must stand together, and are a series of their own.
    """
    weight = 0.34 / (1.34 + (_WINDOW + 1) / (_WINDOW - 1))
    night, day, span = (
        series.rolling(_WINDOW, min_periods=_WINDOW - _WINDOW // 5)
        for series in (days.overnight, np.log(days.close / days.open), days.rogers_satchell)
    )
    found = night.var() + weight * day.var() + (1 - weight) * span.mean()
    if "ticker" in days:
        return found.where(days.ticker == days.ticker.shift(_WINDOW))
    return found.where(np.arange(len(found)) >= _WINDOW)
