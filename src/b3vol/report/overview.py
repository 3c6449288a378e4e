"""The picture of all the claims: a row and a scale for each, and a mark for each sample."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Row = Mapping[str, Any]
_MARGIN = 0.08


@dataclass(frozen=True)
class Mark:
    """Positions run from 0 to 100. Limits that are not known equal the estimate."""

    at: float
    lower: float
    upper: float
    verdict: str
    without_crash: bool


@dataclass(frozen=True)
class Strip:
    """`zones` are where the claim is true."""

    marks: list[Mark]
    zones: list[tuple[float, float]]
    published: float | None


def strip(samples: Sequence[Row]) -> Strip:
    """Of one claim's rows, as in `claims.csv`, each with its `region`."""
    low, high, between = samples[0]["region"]
    found: list[tuple[Any, ...]] = [
        (*values, sample[f"verdict{suffix}"], bool(suffix))
        for sample in samples
        for suffix in ("", "_without_crash")
        if _known((values := [sample[name + suffix] for name in ("effect", "lower", "upper")])[:1])
    ]
    published, limits = _known([samples[0]["published"]]), _known([low, high])
    shown = [*limits, *published, *(value for mark in found for value in _known(mark[:3]))]
    least, span = min(shown), (max(shown) - min(shown)) or 1

    def at(value: float) -> float:
        return round(100 * (_MARGIN + (1 - 2 * _MARGIN) * (value - least) / span), 1)

    start, end = (at(x) if _known([x]) else edge for x, edge in ((low, 0), (high, 100)))
    marks = []
    for effect, lower, upper, verdict, calm in found:
        ends = _known([lower, upper]) or [effect]
        marks.append(Mark(at(effect), at(ends[0]), at(ends[-1]), verdict, calm))
    return Strip(
        marks,
        [(start, end)] if between else [(0, start), (end, 100)],
        at(published[0]) if published else None,
    )


def by_claim(rows: Iterable[Row]) -> list[list[Row]]:
    """One paper's claims, each with its rows from all the samples."""
    found: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        found.setdefault((row["claim"], row["holds_if"]), []).append(row)
    return list(found.values())


def _known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None and math.isfinite(value)]
