"""What each choice does to the level of variance, with the others held at the baseline's."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from b3vol.data.variants import drops_first, drops_last, is_treated
from b3vol.inference.effects import Effect, pooled_ratio
from b3vol.report.claims import Claim, below, crash_effects, within
from b3vol.studies.curve.settings import ESTIMATORS, RECIPE, Settings

CHOICES = ["estimator", "session", "interval", "filter", "price rule"]
WHOLE_DAY, NO_ENDS = "whole day", "without both ends"
# By whether a variant drops the first minutes, and the last.
_SESSIONS = {
    (False, False): WHOLE_DAY,
    (True, False): "without the first minutes",
    (False, True): "without the last minutes",
    (True, True): NO_ENDS,
}
_LIMITS = ["change", "lower", "upper"]
_AVERAGES = ["vol", "logvol", "mean", "med"]


def _interval_name(minutes: float) -> str:
    return f"{minutes:g} min"


def choices_of(minutes: float, variant: str, rule: str, estimator: str) -> tuple[str, ...]:
    session = _SESSIONS[drops_first(variant), drops_last(variant)]
    cleaning = "filtered" if is_treated(variant) else "unfiltered"
    return estimator, session, _interval_name(minutes), cleaning, rule


def one_at_a_time(measures: pd.DataFrame, study: Settings) -> dict[str, pd.DataFrame]:
    """For each choice, the daily variance under each of its options, the baseline's first."""
    baseline = choices_of(*study.recipes()[0], ESTIMATORS[0])
    options: dict[str, dict[str, pd.Series]] = {choice: {} for choice in CHOICES}
    for (minutes, variant, rule), rows in measures.groupby(RECIPE, sort=False):
        for estimator in ESTIMATORS:
            own = choices_of(minutes, variant, rule, estimator)
            for i, choice in enumerate(CHOICES):
                if own[:i] + own[i + 1 :] == baseline[:i] + baseline[i + 1 :]:
                    options[choice][own[i]] = rows.set_index(["ticker", "day"])[estimator]
    return {choice: pd.DataFrame(own) for choice, own in options.items() if len(own) > 1}


def _contrast(
    variances: pd.DataFrame, options: Sequence[str], against: str, study: Settings
) -> dict[str, Any]:
    """The effect of these options' mean against another option, with and without the crash."""
    pair = {"ours": variances[list(options)].mean(axis=1), "theirs": variances[against]}
    return crash_effects(pd.DataFrame(pair).reset_index(), _change, study.crash)


def effects_table(by_choice: dict[str, pd.DataFrame], study: Settings) -> pd.DataFrame:
    rows = []
    for choice, variances in by_choice.items():
        baseline, *others = variances
        for option in others:
            both = _contrast(variances, [option], baseline, study)
            effects = both["effect"], both["without_crash"] or Effect()
            sizes = (x for e in effects for x in (e.estimate, e.lower, e.upper))
            rows.append((choice, option, baseline, *sizes))
    columns = [name + suffix for suffix in ("", "_without_crash") for name in _LIMITS]
    return pd.DataFrame(rows, columns=["choice", "option", "baseline", *columns])


def _change(rows: pd.DataFrame) -> Effect:
    return pooled_ratio(rows.ours, rows.theirs, rows.day, rows.ticker).as_percent_change()


def level_claims(by_choice: dict[str, pd.DataFrame], study: Settings) -> Iterator[Claim]:
    lower = below(-study.margin_percent)
    same = within(study.margin_percent)
    shortest, longest = min(study.minutes), max(study.minutes)
    questions = {
        "estimator": (
            "Estimators that are robust to jumps give a lower variance.",
            (ESTIMATORS[1:], ESTIMATORS[0], lower),
            "The mean of bipower variation, medRV and minRV is set against realized variance.",
        ),
        "session": (
            "Dropping both ends of the session lowers the variance of bars.",
            ([NO_ENDS], WHOLE_DAY, lower),
            "The first and last {edge:g} minutes are dropped.",
        ),
        "interval": (
            "Longer bars give a lower variance.",
            ([_interval_name(longest)], _interval_name(shortest), lower),
            "Bars of {longest:g} minutes are set against bars of {shortest:g}.",
        ),
        "filter": (
            "The outlier filter makes no difference to the variance of bars.",
            (["filtered"], "unfiltered", same),
            "Bars of filtered trades are set against bars of all trades.",
        ),
        "price rule": (
            "Averaging the prices within a bar lowers the variance.",
            (_AVERAGES, "last", lower),
            "The rules that take a mean or the median are set against the last price.",
        ),
    }
    facts = {"edge": study.edge_minutes, "shortest": shortest, "longest": longest}
    for choice, variances in by_choice.items():
        text, (wanted, against, region), evidence = questions[choice]
        options = [name for name in wanted if name in variances]
        if options and against in variances:
            yield Claim(
                text,
                unit="% change in variance",
                true_if=region,
                evidence=evidence,
                facts=facts,
                **_contrast(variances, options, against, study),
            )
