"""A ticker's volatility as a small line, for a run on the user's data that has no study of risk."""

from collections.abc import Mapping
from datetime import date
from statistics import median
from typing import Any


def sparkline(series: Mapping[str, Any]) -> dict[str, Any]:
    """Points on a square of 100, from its `days` and their `volatility`."""
    days, values = (
        [date.fromisoformat(day).toordinal() for day in series["days"]],
        series["volatility"],
    )
    span, top = (days[-1] - days[0]) or 1, max(values) or 1
    points = [
        f"{100 * (day - days[0]) / span:.2f},{100 - 95 * value / top:.1f}"
        for day, value in zip(days, values, strict=True)
    ]
    figures = {"latest": values[-1], "usual": median(values), "highest": max(values)}
    return {**series, "points": " ".join([points[0], *points]), **figures}
