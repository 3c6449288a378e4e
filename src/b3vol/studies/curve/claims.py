"""The curve's claims: one for each choice that varies, and one for the contest."""

from collections.abc import Iterator

import pandas as pd

from b3vol.inference.effects import Effect
from b3vol.report.claims import Claim, below, crash_effects, within
from b3vol.studies.curve.effects import NO_ENDS, WHOLE_DAY, contrast, interval_name
from b3vol.studies.curve.rankings import family_changes
from b3vol.studies.curve.settings import ESTIMATORS, Settings

_AVERAGES = ["vol", "logvol", "mean", "med"]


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
            ([interval_name(longest)], interval_name(shortest), lower),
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
                **contrast(variances, options, against, study),
            )


def contest_claims(losses: pd.DataFrame, table: pd.DataFrame, study: Settings) -> Iterator[Claim]:
    if table.change.notna().any():
        yield Claim(
            "Under every recipe, models of realized variance beat models of daily returns.",
            unit="% change in forecast loss (QLIKE), under the least favourable recipe",
            true_if=below(0),
            evidence="Over {recipes} recipes, the ranking of the single models has a rank "
            "correlation of at least {least:.2f} with the baseline's.",
            facts={"recipes": len(table), "least": table.rank_correlation.min()},
            **crash_effects(losses, _least_favourable, study.crash),
        )


def _least_favourable(losses: pd.DataFrame) -> Effect:
    """Take the highest limits over the recipes, so that the claim must hold under every one."""
    worst = family_changes(losses)[["change", "lower", "upper"]].max()
    return Effect(worst.change, worst.lower, worst.upper, losses.day.nunique())
