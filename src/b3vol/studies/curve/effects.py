"""What each choice does to the level of variance, with the others held at the baseline's."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from b3vol.data.variants import drops_first, drops_last, is_treated
from b3vol.inference.effects import Effect, pooled_ratio
from b3vol.report.claims import on_both
from b3vol.studies.curve.settings import ESTIMATORS, Settings

CHOICES = ["estimator", "session", "interval", "filter", "price rule"]
WHOLE_DAY, NO_ENDS = "whole day", "without both ends"
_SESSIONS = [WHOLE_DAY, "without the first minutes", "without the last minutes", NO_ENDS]
_LIMITS = ["change", "lower", "upper"]


def interval_name(minutes: float) -> str:
    return f"{minutes:g} min"


def choices_of(minutes: float, variant: str, rule: str, estimator: str) -> tuple[str, ...]:
    session = _SESSIONS[drops_first(variant) + 2 * drops_last(variant)]
    cleaning = "filtered" if is_treated(variant) else "unfiltered"
    return estimator, session, interval_name(minutes), cleaning, rule


def one_at_a_time(measures: pd.DataFrame, study: Settings) -> dict[str, pd.DataFrame]:
    """For each choice, the daily variance under each of its options, the baseline's first."""
    baseline = choices_of(*study.recipes()[0], ESTIMATORS[0])
    options: dict[str, dict[str, pd.Series]] = {choice: {} for choice in CHOICES}
    for (minutes, variant, rule), rows in measures.groupby(
        ["minutes", "variant", "rule"], sort=False
    ):
        for estimator in ESTIMATORS:
            own = choices_of(minutes, variant, rule, estimator)
            for i, choice in enumerate(CHOICES):
                if own[:i] + own[i + 1 :] == baseline[:i] + baseline[i + 1 :]:
                    options[choice][own[i]] = rows.set_index(["ticker", "day"])[estimator]
    return {choice: pd.DataFrame(own) for choice, own in options.items() if len(own) > 1}


def contrast(
    variances: pd.DataFrame, options: Sequence[str], against: str, study: Settings
) -> dict[str, Any]:
    """A claim's `effect` and `calm`, for the mean of these options."""
    pair = {"ours": variances[list(options)].mean(axis=1), "theirs": variances[against]}
    return on_both(pd.DataFrame(pair).reset_index(), _change, study.crash)


def effects_table(by_choice: dict[str, pd.DataFrame], study: Settings) -> pd.DataFrame:
    def rows() -> Iterator[tuple[Any, ...]]:
        for choice, variances in by_choice.items():
            baseline, *others = variances
            for option in others:
                both = contrast(variances, [option], baseline, study)
                effects = both["effect"], both["calm"] or Effect()
                sizes = (x for e in effects for x in (e.estimate, e.lower, e.upper))
                yield choice, option, baseline, *sizes

    calm = [f"{name}_without_crash" for name in _LIMITS]
    return pd.DataFrame(rows(), columns=["choice", "option", "baseline", *_LIMITS, *calm])


def _change(rows: pd.DataFrame) -> Effect:
    return pooled_ratio(rows.ours, rows.theirs, rows.day, rows.ticker).as_percent_change()
