"""The contest's tables, figures and answers."""

from functools import partial

import pandas as pd

from b3vol.report.exhibits import Exhibits, Plot, Source, Table
from b3vol.report.ledger import nothing_published
from b3vol.report.panels import draw_absence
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
    dates, facts = results["dates"], {**study.plain(), "rule": study.wild_forecasts}
    source = Source.of(label, dates.ticker, dates.day)
    losses, forecasts = (
        results.get("losses", ["model", *_LOSSES]),
        results.get("forecasts", ["day"]),
    )
    risks = results.get("value_at_risk", ["model", "tail", "exceeded", "kupiec_p"])
    designs = results.get("designs", ["day", "rcov", "design", *study.models])
    ahead = results.get("horizons", ["horizon", "day", "target", "benchmark", *study.models])
    replaced = results.get("replaced", ["model", "horizon", "replaced"])

    marked = losses.assign(
        in_qlike_set=losses.qlike_mcs_p >= study.significance,
        in_mse_set=losses.mse_mcs_p >= study.significance,
    )
    ranking = _ranking(marked)
    daily_losses = pooled.as_losses(ahead, "target", ["benchmark", *study.models])
    together = pooled.pooled_table(daily_losses, study)
    means = pooled.design_means(pooled.as_losses(designs, "rcov", study.models), study)
    percents = dict.fromkeys(["change", "lower", "upper"], ".0f")
    tables = [
        ("ranking", ranking, {"*": ".1f", "qlike": ".3f"}, [_DESIGN, _SET]),
        ("pooled", together, {"*": ".3f", **percents}, [_POOLED, _SET]),
        ("losses", losses, {"*": ".3f", "mse": ".3e"}, [_DESIGN, _SET]),
        ("wild_rules", pooled.wild_table(means), {"*": ".3f"}, [_DESIGN, _RULES]),
        ("wild_forecasts", pooled.replaced_table(replaced), {}, []),
        ("choices", pooled.design_table(means, study), {"*": ".3f"}, [_DESIGN, _CHOICES]),
        ("value_at_risk", risks, {"*": ".3f", "tail": "g", "exceeded": ".1f"}, [_RISK]),
        ("bounds", results.get("bounds", ["model", "bound", "fits"]), {"*": ".1f"}, []),
        ("problems", results["problems"], {}, []),
    ]

    order, absent = list(ranking.model), partial(draw_absence, "No forecasts.")
    drawings = {
        "horizons": (partial(figures.draw_horizons, together, study.significance), 4.4),
        "losses": (partial(figures.draw_losses, marked, order), 4.8),
        "cumulative_loss": (partial(figures.draw_cumulative, forecasts, order), 6.0),
    }
    winner = {"winner": order[0] if order else "none"}
    return Exhibits(
        source,
        nothing_published(),
        [
            Table(name, frame, source, formats, notes, facts)
            for name, frame, formats, notes in tables
        ],
        [
            Plot(name, draw if order else absent, source, height if order else 2, winner)
            for name, (draw, height) in drawings.items()
        ],
        [Table("forecasts", forecasts, source), Table("forecasts_by_horizon", ahead, source)],
        claims=[
            *claims.family_claims(daily_losses, study),
            *claims.design_claims(designs, study),
            *claims.risk_claims(designs, study),
        ],
    )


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
