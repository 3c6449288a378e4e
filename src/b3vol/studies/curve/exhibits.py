"""The curve's tables, figures and answers."""

import pandas as pd

from b3vol.report.exhibits import Exhibits
from b3vol.stages.frames import Results
from b3vol.studies.curve import figures, rankings
from b3vol.studies.curve.effects import effects_table, level_claims, one_at_a_time
from b3vol.studies.curve.settings import ESTIMATORS, RECIPE, Settings

_EDGES = "A variant drops {edge_minutes:g} minutes at an end. The first recipe is the baseline."
_EFFECTS = "Per cent change in the mean variance, averaged over tickers, with its 95% interval."
_LEVELS = "The mean over tickers, with the least and the greatest."
_TARGET = "Each recipe gives both the target and the models' inputs."
_FAMILIES = (
    "The change is the mean QLIKE of the models of realized variance against that of the models of "
    "daily returns, in per cent, with its 95% interval."
)


def build(results: Results, study: Settings, label: str) -> Exhibits:
    exhibits = Exhibits.of(study, label, results["dates"])
    formats = {"*": ".1f", "minutes": "g", "rank_correlation": ".2f"}
    by_choice = one_at_a_time(results["measures"], study)
    effects = effects_table(by_choice, study)
    exhibits.add_table("effects", effects, formats, _EFFECTS, _EDGES)
    exhibits.add_plot("effects", figures.draw_effects, effects, height=3.8, if_empty="No days.")
    levels = _levels(results["measures"])
    exhibits.add_table("measures", levels, formats, _EDGES, _LEVELS)
    exhibits.add_plot("measures", figures.draw_levels, levels, height=5.2, if_empty="No days.")
    exhibits.claims += level_claims(by_choice, study)

    losses = results.get("losses", [*RECIPE, "day", *study.models])
    ranks = rankings.mean_ranks(losses, study.models)
    exhibits.add_table("rankings", ranks.reset_index(), formats, _EDGES, _TARGET)
    exhibits.add_plot("rankings", figures.draw_ranks, ranks, height=5.6, if_empty="No forecasts.")
    agreement = rankings.agreement(losses, ranks)
    exhibits.add_table("agreement", agreement, formats, _FAMILIES, _TARGET)
    exhibits.add_table("stability", rankings.stability(ranks), formats)
    exhibits.add_table("problems", results["problems"], {})
    exhibits.claims += rankings.contest_claims(losses, agreement, study)
    return exhibits


def _levels(measures: pd.DataFrame) -> pd.DataFrame:
    """Each recipe's mean variance in per cent of the baseline's, summarised over the tickers."""
    means = measures.groupby(["ticker", *RECIPE], sort=False)[ESTIMATORS].mean()
    baseline = means.rcov.groupby("ticker").transform("first")
    levels = (100 * means.div(baseline, axis=0)).rename_axis(columns="estimator").stack()
    by_recipe = levels.groupby([*RECIPE, "estimator"], sort=False)
    return by_recipe.agg(level="mean", minimum="min", maximum="max").reset_index()
