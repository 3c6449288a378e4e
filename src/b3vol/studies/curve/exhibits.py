"""The curve's tables, figures and answers."""

from functools import partial

import pandas as pd

from b3vol.report.exhibits import Exhibits, Plot, Source, Table
from b3vol.report.ledger import nothing_published
from b3vol.report.panels import draw_absence
from b3vol.stages.frames import Results
from b3vol.studies.curve import claims, figures, rankings
from b3vol.studies.curve.effects import effects_table, one_at_a_time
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
    dates, measures = results["dates"], results["measures"]
    source = Source.of(label, dates.ticker, dates.day)
    levels, by_choice = _levels(measures), one_at_a_time(measures, study)
    effects = effects_table(by_choice, study)
    losses = results.get("losses", [*RECIPE, "day", *study.models])
    ranks = rankings.mean_ranks(losses, study.models)
    agreement = rankings.agreement(losses, ranks)

    formats = {"*": ".1f", "minutes": "g", "rank_correlation": ".2f"}
    tables = [
        ("effects", effects, [_EFFECTS, _EDGES]),
        ("measures", levels, [_EDGES, _LEVELS]),
        ("rankings", ranks.reset_index(), [_EDGES, _TARGET]),
        ("agreement", agreement, [_FAMILIES, _TARGET]),
        ("stability", rankings.stability(ranks), []),
        ("problems", results["problems"], []),
    ]
    drawings = [
        ("effects", figures.draw_effects, effects, "No days.", 3.8),
        ("measures", figures.draw_levels, levels, "No days.", 5.2),
        ("rankings", figures.draw_ranks, ranks, "No forecasts.", 5.6),
    ]
    return Exhibits(
        source,
        nothing_published(),
        [
            Table(name, frame, source, formats, notes, study.plain())
            for name, frame, notes in tables
        ],
        [
            Plot(name, partial(draw, frame), source, height)
            if len(frame)
            else Plot(name, partial(draw_absence, absence), source, 2)
            for name, draw, frame, absence, height in drawings
        ],
        claims=[
            *claims.level_claims(by_choice, study),
            *claims.contest_claims(losses, agreement, study),
        ],
    )


def _levels(measures: pd.DataFrame) -> pd.DataFrame:
    means = measures.groupby(["ticker", *RECIPE], sort=False)[ESTIMATORS].mean()
    baseline = means.rcov.groupby("ticker").transform("first")
    levels = (100 * means.div(baseline, axis=0)).rename_axis(columns="estimator").stack()
    by_recipe = levels.groupby([*RECIPE, "estimator"], sort=False)
    return by_recipe.agg(level="mean", minimum="min", maximum="max").reset_index()
