"""The contest's tables, figures and answers."""

from functools import partial

import pandas as pd

from b3vol.forecasting.catalog import INSANITY_FILTERS
from b3vol.report.exhibits import Exhibits
from b3vol.stages.frames import Results
from b3vol.studies.contest import claims, figures, pooled
from b3vol.studies.contest.settings import Settings

_LOSSES = [f"{loss}{part}" for loss in ("qlike", "mse") for part in ("", "_rank", "_mcs_p")]
_DESIGN = (
    "One-day forecasts of open-to-close realized variance. Windows have {window} days; days "
    "between fits: {refit_days}."
)
_SET = "A model is in the confidence set if its p-value is {significance:g} or more."
_RISK = (
    "Per cent of days on which the loss exceeded a normal value at risk, which should equal the "
    "tail."
)
_POOLED = (
    "The target is the mean realized variance over the horizon, in days. The change is in per cent "
    "of the loss of yesterday's variance, with its 95% interval."
)
_RULES = (
    "A wild forecast lies outside the range of its window's daily variances. 'yesterday' replaces "
    "it by yesterday's variance, 'mean' by the window's mean, 'mean_if_low' does that only below "
    "the range, and 'clip' takes the range's nearer end. 'positive' only lifts a forecast that is "
    "not positive, to the least variance. The other tables use '{rule}'."
)
_CHOICES = (
    "Mean QLIKE as in the contest; with a fit every {rare_refit_days} days; and with the model's "
    "variance of the return in place of its forecast of the target."
)


def build(results: Results, study: Settings, label: str) -> Exhibits:
    exhibits = Exhibits.of(study, label, results["dates"])
    _add_rankings(exhibits, results, study)
    _add_designs(exhibits, results, study)
    exhibits.add_table("problems", results["problems"], {})
    return exhibits


def _add_rankings(exhibits: Exhibits, results: Results, study: Settings) -> None:
    """Which models win: for each ticker a day ahead, and for all tickers at each horizon."""
    losses = results.get("losses", ["model", *_LOSSES])
    exhibits.add_table("losses", losses, {"*": ".3f", "mse": ".3e"}, _DESIGN, _SET)
    losses = losses.assign(
        in_qlike_set=losses.qlike_mcs_p >= study.significance,
        in_mse_set=losses.mse_mcs_p >= study.significance,
    )
    ranking = _ranking(losses)
    exhibits.add_table("ranking", ranking, {"*": ".1f", "qlike": ".3f"}, _DESIGN, _SET)

    forecasts = results.get("forecasts", ["day"])
    ahead = results.get("horizons", ["horizon", "day", "target", "benchmark", *study.models])
    exhibits.add_series("forecasts", forecasts)
    exhibits.add_series("forecasts_by_horizon", ahead)
    daily_losses = pooled.as_losses(ahead, "target", ["benchmark", *study.models])
    together = pooled.pooled_table(daily_losses, study)
    formats = {"*": ".0f", "qlike": ".3f", "qlike_mcs_p": ".3f"}
    exhibits.add_table("pooled", together, formats, _POOLED, _SET)
    exhibits.claims += claims.family_claims(daily_losses, study)

    order = list(ranking.model)
    add = partial(exhibits.add_plot, if_empty="No forecasts.", winner=order[0] if order else "none")
    add("horizons", figures.draw_horizons, together, study.significance, height=4.4)
    add("losses", figures.draw_losses, losses, order, height=4.8)
    add("cumulative_loss", figures.draw_cumulative, forecasts, order, height=6.0)


def _add_designs(exhibits: Exhibits, results: Results, study: Settings) -> None:
    """What the contest's own design does to the forecasts, and their value at risk."""
    designs = results.get("designs", ["day", "rcov", "design", *study.models])
    means = pooled.design_means(pooled.as_losses(designs, "rcov", study.models), study)
    formats = {"*": ".3f", "tail": "g", "exceeded": ".1f"}
    by_rule = means[list(INSANITY_FILTERS)]
    ranks = by_rule.rank(method="min").astype(int).add_prefix("rank_")
    rules = ranks.join(by_rule.add_prefix("loss_")).reset_index(names="model")
    exhibits.add_table("wild_rules", rules, formats, _DESIGN, _RULES, rule=study.wild_forecasts)
    replaced = results.get("replaced", ["model", "horizon", "replaced"])
    counts = replaced.groupby(["model", "horizon"], sort=False).replaced.sum().reset_index()
    exhibits.add_table("wild_forecasts", counts[counts.replaced > 0], {})
    choices = means[["rare_refits", "return_variance"]].reset_index(names="model")
    choices.insert(1, "qlike", means[study.wild_forecasts].to_numpy())
    exhibits.add_table("choices", choices, formats, _DESIGN, _CHOICES)
    risks = results.get("value_at_risk", ["model", "tail", "exceeded", "kupiec_p"])
    exhibits.add_table("value_at_risk", risks, formats, _RISK)
    exhibits.add_table("bounds", results.get("bounds", ["model", "bound", "fits"]), {"*": ".1f"})
    exhibits.claims += claims.design_claims(designs, study)
    exhibits.claims += claims.risk_claims(designs, study)


def _ranking(losses: pd.DataFrame) -> pd.DataFrame:
    summaries = {
        "qlike": "mean",
        "qlike_rank": "mean",
        "in_qlike_set": "sum",
        "mse_rank": "mean",
        "in_mse_set": "sum",
    }
    ranking = losses.groupby("model", sort=False).agg(summaries)
    return ranking.sort_values(["qlike_rank", "qlike"]).reset_index()
