"""A paper's main claims, each with a computed verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

HOLDS, FAILS, UNDECIDED = "holds", "does not hold", "too little data to tell"
# Fewer days than this say nothing about days in general, however many trades each has.
FEWEST_DAYS = 30


@dataclass(frozen=True)
class Claim:
    """`facts` fill the gaps in `evidence`. `kind` overrides the study's kind of data."""

    text: str
    verdict: str
    evidence: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    kind: str | None = None


def by_majority(
    text: str, outcomes: Iterable[bool | None], evidence: str, days: int, **facts: Any
) -> Claim:
    """From each ticker's outcome: for, against, or None where its test cannot tell.

    The evidence may use {agree} and {total}.
    """
    found = list(outcomes)
    if days < FEWEST_DAYS:
        short = "{days} days are too few; a verdict takes {fewest}."
        return Claim(text, UNDECIDED, short, {"days": days, "fewest": FEWEST_DAYS})
    agree, disagree = (
        sum(o is not None and bool(o) == side for o in found) for side in (True, False)
    )
    verdict = HOLDS if 2 * agree > len(found) else FAILS if 2 * disagree > len(found) else UNDECIDED
    return Claim(text, verdict, evidence, {**facts, "agree": agree, "total": len(found)})


def improvement(gain: float, p_value: float, significance: float = 0.05) -> bool | None:
    """For if the gain is significant, against if there is none at all, and otherwise open."""
    if gain <= 0:
        return False
    return True if p_value < significance else None
