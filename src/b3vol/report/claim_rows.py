"""Claims as rows of `claims.csv` and of the page."""

import math
from dataclasses import astuple
from typing import Any

from b3vol.inference.effects import Effect
from b3vol.report.claims import FEWEST_DAYS, Claim
from b3vol.report.language import Language


def claim_row(claim: Claim, kind: str, language: Language) -> dict[str, Any]:
    evidence = language.translate(claim.evidence, claim.facts)
    if claim.has_too_few_days(claim.effect):
        short = "{days} days are too few; a verdict takes {fewest}."
        evidence = language.translate(short, days=claim.effect.days, fewest=FEWEST_DAYS)
    without_crash = claim.without_crash or Effect()
    region, unit = claim.true_if, language.translate(claim.unit)
    return {
        "claim": language.translate(claim.text),
        "verdict": claim.verdict,
        "data": claim.kind or kind,
        "evidence": evidence,
        "effect": rounded(claim.effect.estimate),
        "lower": rounded(claim.effect.lower),
        "upper": rounded(claim.effect.upper),
        "unit": unit,
        "paper_test": language.translate(claim.paper_test, claim.facts) if claim.paper_test else "",
        "made_by": "b3vol" if claim.ours else "paper",
        "published": rounded(claim.published),
        "holds_if": _condition(claim, language),
        "verdict_without_crash": claim.judge(without_crash) if claim.without_crash else "",
        "effect_without_crash": rounded(without_crash.estimate),
        "lower_without_crash": rounded(without_crash.lower),
        "upper_without_crash": rounded(without_crash.upper),
        "region": [_limit(region.lowest), _limit(region.highest), region.between],
        "true_if": astuple(region),
        "days": int(claim.effect.days),
        "needs_days": claim.needs_days,
        "headline": claim.headline,
        "hindsight": claim.hindsight,
        "errors_are_shared": claim.errors_are_shared,
        "short": short_size(claim.effect.estimate, claim.unit, language),
        "short_published": short_size(claim.published, claim.unit, language),
        "size": size_with_unit(claim.effect, claim.unit, unit, language),
        "size_without_crash": size_text(without_crash, language, _symbol(claim.unit)),
    }


def rounded(value: float) -> float | None:
    """Keep the six digits that the CSV files show. What is not finite becomes None."""
    return float(f"{value:.6g}") if math.isfinite(value) else None


def _limit(value: float) -> float | None:
    """Undo the last bit by which `above` and `below` miss the round number. None is no limit."""
    return round(value, 9) + 0.0 if math.isfinite(value) else None


def _decimals(value: float, most: int) -> int:
    """How many decimals show a positive number to two significant digits."""
    return min(max(1 - math.floor(math.log10(value)), 0), most)


def short_size(value: float, unit: str, language: Language) -> str:
    """The estimate to two digits, followed by its unit's symbol if it has one."""
    if not math.isfinite(value):
        return ""
    sign = "+" if "change" in unit else ""
    text = language.number(f"{value:{sign}z.{_decimals(abs(value) or 1, 3)}f}").replace("-", "−")
    return f"{text}×" if unit.startswith("times") else text + _symbol(unit)


def _symbol(unit: str) -> str:
    return "%" if unit.startswith("%") else ""


def _condition(claim: Claim, language: Language) -> str:
    region = claim.true_if
    low, high = _limit(region.lowest), _limit(region.highest)
    if high is None:
        return language.translate("above {low:.3g}", low=low)
    if low is None:
        return language.translate("below {high:.3g}", high=high)
    text = "from {low:.3g} to {high:.3g}" if region.between else "outside {low:.3g} to {high:.3g}"
    return language.translate(text, low=low, high=high)


def size_with_unit(effect: Effect, unit: str, unit_words: str, language: Language) -> str:
    """Such as `12% of days (9 to 15)`, or `skewness: 0.5 (0.3 to 0.7)` if the unit is a name.

    `unit` is in English, and `unit_words` in the language.
    """
    if not math.isfinite(effect.estimate):
        return ""
    if unit.startswith(("%", "percentage", "times")):
        return size_text(effect, language, unit_words if _symbol(unit) else f" {unit_words}")
    return f"{unit_words}: {size_text(effect, language)}"


def size_text(effect: Effect, language: Language, unit: str = "") -> str:
    """The estimate, its unit and its interval, rounded to the second digit of that one's width."""
    if not math.isfinite(effect.estimate):
        return ""
    width = effect.upper - effect.lower
    digits = _decimals(width, 4) if 0 < width < math.inf else 2
    estimate, lower, upper = (
        language.number(f"{value:z.{digits}f}").replace("-", "−")
        for value in (effect.estimate, effect.lower, effect.upper)
    )
    if not 0 < width < math.inf:
        return estimate + unit
    text = "{estimate} ({lower} to {upper})"
    return language.translate(text, estimate=estimate + unit, lower=lower, upper=upper)
