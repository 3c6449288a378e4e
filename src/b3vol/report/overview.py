"""The pictures that open the page: every claim on a scale of its own, or tickers' sparklines."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import median
from typing import Any

Row = Mapping[str, Any]
_MARGIN = 0.08


@dataclass(frozen=True)
class Mark:
    """One sample's effect, at a position from 0 to 100. Unknown limits equal the estimate."""

    at: float
    lower: float
    upper: float
    verdict: str
    without_crash: bool


@dataclass(frozen=True)
class Strip:
    """One claim's row of the picture. `zones` are the ranges in which the claim is true."""

    marks: list[Mark]
    zones: list[tuple[float, float]]
    published: float | None


def strip(samples: Sequence[Row]) -> Strip:
    """Place one claim's samples, which are rows of `claims.csv` with a `region`, on one scale."""
    low, high, between = samples[0]["region"]
    published = samples[0]["published"]
    effects = [
        (sample, suffix, _known(sample[name + suffix] for name in ("effect", "lower", "upper")))
        for sample in samples
        for suffix in ("", "_without_crash")
        if _is_known(sample["effect" + suffix])
    ]
    shown = _known([low, high, published]) + [x for *_, values in effects for x in values]
    least = min(shown)
    span = (max(shown) - least) or 1

    def at(value: float) -> float:
        return round(100 * (_MARGIN + (1 - 2 * _MARGIN) * (value - least) / span), 1)

    marks = []
    for sample, suffix, (effect, *limits) in effects:
        ends = limits or [effect]
        verdict = sample["verdict" + suffix]
        marks.append(Mark(at(effect), at(ends[0]), at(ends[-1]), verdict, bool(suffix)))
    start = at(low) if _is_known(low) else 0
    end = at(high) if _is_known(high) else 100
    zones = [(start, end)] if between else [(0, start), (end, 100)]
    return Strip(marks, zones, at(published) if _is_known(published) else None)


def by_claim(rows: Iterable[Row]) -> list[list[Row]]:
    """Group one paper's rows by claim, so that each group has the claim's samples."""
    found: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        found.setdefault((row["claim"], row["holds_if"]), []).append(row)
    return list(found.values())


def _is_known(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def _known(values: Iterable[Any]) -> list[float]:
    return [value for value in values if _is_known(value)]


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
