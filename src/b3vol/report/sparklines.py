"""A ticker's volatility as a small line, for a run on the user's data that has no study of risk."""

from collections.abc import Mapping
from datetime import date
from statistics import median
from typing import Any


def sparkline(series: Mapping[str, Any]) -> dict[str, Any]:
    """Scale a ticker's `days` and their `volatility` to points in a square of side 100."""
    days = [date.fromisoformat(day).toordinal() for day in series["days"]]
    values = series["volatility"]
    span = (days[-1] - days[0]) or 1
    top = max(values) or 1
    points = [
        f"{100 * (day - days[0]) / span:.2f},{100 - 95 * value / top:.1f}"
        for day, value in zip(days, values, strict=True)
    ]
    figures = {"latest": values[-1], "usual": median(values), "highest": max(values)}
    return {**series, "points": " ".join([points[0], *points]), **figures}
