"""Claims as rows of `claims.csv` and of the page."""

import math
from typing import Any

from b3vol.inference.effects import Effect
from b3vol.report.claims import FEWEST_DAYS, Claim
from b3vol.report.language import Language


def claim_row(claim: Claim, kind: str, say: Language) -> dict[str, Any]:
    evidence = say(claim.evidence, claim.facts)
    if claim.is_short(claim.effect):
        short = "{days} days are too few; a verdict takes {fewest}."
        evidence = say(short, days=claim.effect.days, fewest=FEWEST_DAYS)
    calm, region = claim.calm or Effect(), claim.true_if
    return {
        "claim": say(claim.text),
        "verdict": claim.verdict,
        "data": claim.kind or kind,
        "evidence": evidence,
        "effect": _number(claim.effect.estimate),
        "lower": _number(claim.effect.lower),
        "upper": _number(claim.effect.upper),
        "unit": say(claim.unit),
        "paper_test": say(claim.paper_test, claim.facts) if claim.paper_test else "",
        "made_by": "b3vol" if claim.ours else "paper",
        "published": _number(claim.published),
        "holds_if": _condition(claim, say),
        "verdict_without_crash": claim.judge(calm) if claim.calm else "",
        "effect_without_crash": _number(calm.estimate),
        "lower_without_crash": _number(calm.lower),
        "upper_without_crash": _number(calm.upper),
        "region": [*map(_limit, (region.lowest, region.highest)), region.between],
        "short": _short(claim, say),
        "size": size_text(claim.effect, say),
        "size_without_crash": size_text(calm, say),
    }


def _number(value: float) -> float | None:
    return float(f"{value:.6g}") if math.isfinite(value) else None


def _limit(value: float) -> float | None:
    return round(value, 9) + 0.0 if math.isfinite(value) else None


def _short(claim: Claim, say: Language) -> str:
    """Two digits, with the sign of the unit where it has one."""
    value, unit = claim.effect.estimate, claim.unit
    if not math.isfinite(value):
        return ""
    sign = "%" if unit.startswith("%") else "×" if unit.startswith("times") else ""
    digits = min(max(1 - math.floor(math.log10(abs(value) or 1)), 0), 3)
    return say.number(f"{value:{'+' * ('change' in unit)}z.{digits}f}").replace("-", "−") + sign


def _condition(claim: Claim, say: Language) -> str:
    region = claim.true_if
    # The limits of `above` and `below` are one bit off the round number.
    low, high = (round(limit, 9) + 0.0 for limit in (region.lowest, region.highest))
    if math.isinf(high):
        return say("above {low:.3g}", low=low)
    if math.isinf(low):
        return say("below {high:.3g}", high=high)
    text = "from {low:.3g} to {high:.3g}" if region.between else "outside {low:.3g} to {high:.3g}"
    return say(text, low=low, high=high)


def size_text(effect: Effect, say: Language) -> str:
    """To the second digit of the interval's width."""
    if not math.isfinite(effect.estimate):
        return ""
    width = effect.upper - effect.lower
    digits = min(max(1 - math.floor(math.log10(width)), 0), 4) if 0 < width < math.inf else 2
    estimate, lower, upper = (
        say.number(f"{value:z.{digits}f}")
        for value in (effect.estimate, effect.lower, effect.upper)
    )
    if not math.isfinite(width):
        return estimate
    return say("{estimate} ({lower} to {upper})", estimate=estimate, lower=lower, upper=upper)
