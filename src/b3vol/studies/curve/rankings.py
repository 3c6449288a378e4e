"""The contest under each recipe."""

from collections.abc import Iterator

import pandas as pd

from b3vol.forecasting.catalog import REALIZED_MODELS, RETURN_MODELS
from b3vol.inference.effects import Effect
from b3vol.inference.forecasts import loss_change
from b3vol.report.claims import Claim, below, crash_effects
from b3vol.studies.curve.settings import RECIPE, Settings


def mean_ranks(losses: pd.DataFrame, models: list[str]) -> pd.DataFrame:
    """A row for each recipe, and a column for each model, best first."""
    means = losses.groupby(["ticker", *RECIPE], sort=False)[models].mean().astype(float)
    ranks = means.rank(axis=1, method="min").groupby(RECIPE, sort=False).mean()
    return ranks[ranks.mean().dropna().sort_values(kind="stable").index]


def stability(ranks: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "mean_rank": ranks.mean(),
        "best_rank": ranks.min(),
        "worst_rank": ranks.max(),
        "wins": ranks.eq(ranks.min(axis=1), axis=0).sum(),
    }
    return pd.DataFrame(columns).reset_index(names="model")


def _family_changes(losses: pd.DataFrame) -> pd.DataFrame:
    """For each recipe, the loss of the models of realized variance against those of returns."""
    ours, theirs = (
        losses.filter(family).mean(axis=1) for family in (REALIZED_MODELS, RETURN_MODELS)
    )
    found = []
    for recipe, rows in losses.groupby(RECIPE, sort=False):
        change = loss_change(ours[rows.index], theirs[rows.index], rows.day)
        found.append((*recipe, change.estimate, change.lower, change.upper))
    return pd.DataFrame(found, columns=[*RECIPE, "change", "lower", "upper"])


def agreement(losses: pd.DataFrame, ranks: pd.DataFrame) -> pd.DataFrame:
    changes = _family_changes(losses)
    if ranks.empty:
        return changes.assign(winner="", rank_correlation=float("nan"))
    places = ranks.rank(axis=1)
    return changes.assign(
        winner=ranks.idxmin(axis=1).to_numpy(),
        rank_correlation=places.T.corr().iloc[0].to_numpy(),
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
    worst = _family_changes(losses)[["change", "lower", "upper"]].max()
    return Effect(worst.change, worst.lower, worst.upper, losses.day.nunique())
