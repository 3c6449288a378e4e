"""The geometry of the charts that a page draws itself, so that they fit any screen.

Every position is a percentage of the chart's width or height.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import median
from typing import Any, TypeGuard

from matplotlib.ticker import MaxNLocator

from b3vol.report.language import Language

Row = Mapping[str, Any]


class Axis:
    """A scale with round ticks that covers the known `values`."""

    def __init__(self, values: Iterable[float | None], intervals: int = 5) -> None:
        known = [value for value in values if _is_known(value)] or [0]
        locator = MaxNLocator(intervals, steps=[1, 2, 5, 10])
        self.ticks = list(map(float, locator.tick_values(min(known), max(known))))

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(100 * min(max(share, 0), 1), 2)

    def labels(self, language: Language, unit: str = "") -> list[tuple[float, str]]:
        texts = (language.number(f"{tick:z.6g}").replace("-", "−") + unit for tick in self.ticks)
        return list(zip(map(self.at, self.ticks), texts, strict=True))


@dataclass(frozen=True)
class Mark:
    """An effect with its interval, whose limits equal it if they are unknown."""

    label: str
    text: str
    style: str
    at: float
    lower: float
    upper: float


def forest(findings: Sequence[Row], language: Language) -> dict[str, Any]:
    """Place findings of one unit on one axis: each one's samples, their total, and the paper's."""
    rows = [row for finding in findings for row in (finding, *finding["rows"])]
    values = [row[key] for row in rows for key in ("effect", "lower", "upper", "published")]
    axis = Axis([*values, *(limit for finding in findings for limit in finding["region"][:2])])

    def mark(label: str, row: Row, style: str = "") -> Mark:
        places = (row[key] if _is_known(row[key]) else row["effect"] for key in ("lower", "upper"))
        style = f"{row['verdict'].replace(' ', '-')} {style}"
        return Mark(label, row["short"], style, axis.at(row["effect"]), *map(axis.at, places))

    groups = []
    for finding in findings:
        marks = [mark(row["sample"], row) for row in finding["rows"] if _is_known(row["effect"])]
        if len(marks) > 1 and _is_known(finding["effect"]):
            marks.append(mark(language.translate("All samples together"), finding, "total"))
        if _is_known(finding["published"]):
            place, label = axis.at(finding["published"]), language.translate("The paper")
            marks.append(Mark(label, finding["short_published"], "printed", place, place, place))
        low, high, between = finding["region"]
        start, end = (
            axis.at(-math.inf if low is None else low),
            axis.at(math.inf if high is None else high),
        )
        zones = [(start, end)] if between else [(0, start), (end, 100)]
        groups.append({"claim": finding["words"], "marks": marks, "zones": zones})
    return {"groups": groups, "ticks": axis.labels(language)}


@dataclass(frozen=True)
class Trace:
    """Values in per cent at `places` along a chart. `style` ends in `line` or in `dots`."""

    style: str
    places: Sequence[float]
    values: Sequence[float]


def time_chart(
    traces: Sequence[Trace], dates: Mapping[float, str], language: Language
) -> dict[str, Any]:
    """Give each trace's SVG path, on a vertical axis that includes zero. `dates` labels places."""
    axis = Axis([0, *(value for trace in traces for value in trace.values)], intervals=4)
    last = max(place for trace in traces for place in trace.places) or 1
    paths = []
    for trace in traces:
        points = [
            f"{100 * place / last:.1f},{100 - axis.at(value):.1f}"
            for place, value in zip(trace.places, trace.values, strict=True)
            if _is_known(value)
        ]
        # A dot is a line of no length with a round cap, which stays round however it is stretched.
        joint = "h0M" if trace.style.endswith("dots") else " "
        if points:
            paths.append((trace.style, f"M{joint.join(points)}h0"))
    labels = [(round(100 * place / last, 1), text) for place, text in dates.items()]
    return {"paths": paths, "levels": axis.labels(language, "%"), "dates": labels}


def sparkline(series: Row, language: Language) -> dict[str, Any]:
    """Chart a ticker's `volatility` on its `days`."""
    days, values = series["days"], series["volatility"]
    places = [(date.fromisoformat(day) - date.fromisoformat(days[0])).days for day in days]
    style = "forecast line" if len(days) > 1 else "forecast dots"
    trace = Trace(style, places, [100 * value for value in values])
    chart = time_chart([trace], {places[0]: days[0], places[-1]: days[-1]}, language)
    figures = {"latest": values[-1], "usual": median(values), "highest": max(values)}
    return {**series, "chart": chart, **figures}


def _is_known(value: float | None) -> TypeGuard[float]:
    return value is not None and math.isfinite(value)
