"""Claims: each has an effect with a 95% interval, and a verdict that follows from the interval."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from b3vol.inference.effects import Effect
from b3vol.settings.study import Crash

HOLDS, FAILS, UNDECIDED = "holds", "does not hold", "too little data to tell"
# Fewer days than this say nothing about days in general, however many trades each has.
FEWEST_DAYS = 30


@dataclass(frozen=True)
class Region:
    """The effects under which a claim is true: between the limits, or else beyond them."""

    lowest: float = -math.inf
    highest: float = math.inf
    between: bool = True

    def verdict(self, effect: Effect) -> str:
        """It takes an interval that lies wholly on one side."""
        if self.lowest <= effect.lower and effect.upper <= self.highest:
            return HOLDS if self.between else FAILS
        if effect.upper < self.lowest or self.highest < effect.lower:
            return FAILS if self.between else HOLDS
        return UNDECIDED


def above(limit: float) -> Region:
    return Region(lowest=math.nextafter(limit, math.inf))


def below(limit: float) -> Region:
    return Region(highest=math.nextafter(limit, -math.inf))


def within(margin: float, of: float = 0.0) -> Region:
    return Region(of - margin, of + margin)


def beyond(margin: float, of: float = 0.0) -> Region:
    return Region(of - margin, of + margin, between=False)


@dataclass(frozen=True)
class Claim:
    """`facts` fill the gaps in `evidence` and `paper_test`.

    `paper_test` is what the paper's own test says on this data. `ours` marks a claim that no paper
    makes. `calm` is the effect without the crash, if the data has it. `kind` overrides the study's
    kind of data. `published` is the paper's own effect, where it prints one in this unit.
    """

    text: str
    effect: Effect
    unit: str
    true_if: Region
    evidence: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    paper_test: str = ""
    ours: bool = False
    calm: Effect | None = None
    kind: str | None = None
    published: float = math.nan

    @property
    def verdict(self) -> str:
        return self.judge(self.effect)

    def judge(self, effect: Effect) -> str:
        return UNDECIDED if self.is_short(effect) else self.true_if.verdict(effect)

    def is_short(self, effect: Effect) -> bool:
        """Days are no measure of an experiment, whose interval comes from its repetitions."""
        return effect.days < FEWEST_DAYS and self.kind not in ("design", "simulated")


def on_both(
    rows: pd.DataFrame, effect_of: Callable[[pd.DataFrame], Effect], crash: Crash
) -> dict[str, Any]:
    """A claim's `effect` and `calm`, from rows that have a `day`."""
    calm = rows[~crash.covers(rows.day)]
    return {
        "effect": effect_of(rows),
        "calm": effect_of(calm) if 0 < len(calm) < len(rows) else None,
    }
