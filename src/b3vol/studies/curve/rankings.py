"""The contest under each recipe."""

import pandas as pd

from b3vol.forecasting.catalog import REALIZED_MODELS, RETURN_MODELS
from b3vol.inference.forecasts import loss_change
from b3vol.studies.curve.settings import RECIPE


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


def family_changes(losses: pd.DataFrame) -> pd.DataFrame:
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
    changes = family_changes(losses)
    if ranks.empty:
        return changes.assign(winner="", rank_correlation=float("nan"))
    places = ranks.rank(axis=1)
    return changes.assign(
        winner=ranks.idxmin(axis=1).to_numpy(),
        rank_correlation=places.T.corr().iloc[0].to_numpy(),
    )
