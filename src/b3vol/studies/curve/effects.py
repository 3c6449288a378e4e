"""What each choice does to the level of variance, with the others held at the baseline's."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from b3vol.data.variants import drops_first, drops_last, is_treated
from b3vol.inference.effects import Effect, pooled_ratio
from b3vol.report.claims import crash_effects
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


def interval_name(minutes: float) -> str:
    return f"{minutes:g} min"


def choices_of(minutes: float, variant: str, rule: str, estimator: str) -> tuple[str, ...]:
    session = _SESSIONS[drops_first(variant), drops_last(variant)]
    cleaning = "filtered" if is_treated(variant) else "unfiltered"
    return estimator, session, interval_name(minutes), cleaning, rule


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


def contrast(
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
            both = contrast(variances, [option], baseline, study)
            effects = both["effect"], both["without_crash"] or Effect()
            sizes = (x for e in effects for x in (e.estimate, e.lower, e.upper))
            rows.append((choice, option, baseline, *sizes))
    columns = [name + suffix for suffix in ("", "_without_crash") for name in _LIMITS]
    return pd.DataFrame(rows, columns=["choice", "option", "baseline", *columns])


def _change(rows: pd.DataFrame) -> Effect:
    return pooled_ratio(rows.ours, rows.theirs, rows.day, rows.ticker).as_percent_change()
