"""The contest's tables, figures and answers."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from b3vol.forecasting.contestants import RETURN_MODELS
from b3vol.inference.forecasts import qlike
from b3vol.report.claims import Claim, by_majority
from b3vol.report.exhibits import Exhibits, Plot, Source, Table
from b3vol.report.labels import cell_label
from b3vol.report.ledger import nothing_published
from b3vol.report.panels import MOST_PANELS, draw_absence, top_legend
from b3vol.settings.contestants import MODELS
from b3vol.stages.frames import Results
from b3vol.studies.contest.settings import Settings

_LOSSES = [f"{loss}{part}" for loss in ("qlike", "mse") for part in ("", "_rank", "_mcs_p")]
_DESIGN = (
    "One-day forecasts of open-to-close realized variance, from windows of {window} days fitted "
    "again every {refit_days}. A model is in the confidence set if its p-value is "
    "{significance:g} or more."
)
_RISK = (
    "Per cent of days on which the loss exceeded a normal value at risk, which should equal the "
    "tail."
)


def build(results: Results, study: Settings, label: str) -> Exhibits:
    dates, facts = results["dates"], study.plain()
    source = Source.of(label, dates.ticker, dates.day)
    losses, forecasts = (
        results.get("losses", ["model", *_LOSSES]),
        results.get("forecasts", ["day"]),
    )
    risks = results.get("value_at_risk", ["model", "tail", "exceeded", "kupiec_p"])
    inside = {
        f"in_{loss}_set": losses[f"{loss}_mcs_p"] >= study.significance for loss in ("qlike", "mse")
    }
    ranking = (
        losses.assign(**inside)
        .groupby("model", sort=False)
        .agg(
            {
                "qlike": "mean",
                "qlike_rank": "mean",
                "in_qlike_set": "sum",
                "mse_rank": "mean",
                "in_mse_set": "sum",
            }
        )
        .sort_values(["qlike_rank", "qlike"])
        .reset_index()
    )
    order = list(ranking.model)
    absent = partial(draw_absence, "No forecasts.")
    drawings = [
        partial(_draw_losses, losses.assign(**inside), order),
        partial(_draw_cumulative, forecasts, order),
    ]
    return Exhibits(
        source,
        nothing_published(),
        [
            Table(
                "ranking",
                ranking,
                source,
                {"*": ".1f", "qlike": ".3f"},
                [_DESIGN],
                facts,
            ),
            Table(
                "losses",
                losses,
                source,
                {"*": ".3f", "mse": ".3e"},
                [_DESIGN],
                facts,
            ),
            Table(
                "value_at_risk",
                risks,
                source,
                {"*": ".3f", "tail": "g", "exceeded": ".1f"},
                [_RISK],
            ),
            Table("problems", results["problems"], source),
        ],
        [
            Plot(name, draw if order else absent, source, 3.8)
            for name, draw in zip(study.figures(), drawings, strict=True)
        ],
        [Table("forecasts", forecasts, source)],
        claims=_claims(losses.assign(**inside), risks, order, forecasts.day.nunique()),
    )


def _claims(losses: pd.DataFrame, risks: pd.DataFrame, order: list[str], days: int) -> list[Claim]:
    outcomes, ratios = [], []
    for _, rows in losses.groupby("ticker"):
        daily = rows.model.isin(RETURN_MODELS)
        ratios.append(rows.qlike[~daily].min() / rows.qlike[daily].min())
        outcomes.append(
            False
            if ratios[-1] >= 1
            else True
            if ratios[-1] < 1 and not rows.in_qlike_set[daily].any()
            else None
        )
    winner = order[0] if order else ""
    tail = risks[(risks.model == winner) & (risks["tail"] == 1)]
    return [
        by_majority(
            "Models of realized variance beat models of daily returns.",
            outcomes,
            "Their best QLIKE is {ratio:.2f} of the others' best, and the confidence set "
            "excludes all the others for {agree} of {total} tickers. The best mean rank is "
            "{estimator:label}'s.",
            days,
            ratio=pd.Series(ratios, dtype=float).mean(),
            estimator=winner,
        ),
        by_majority(
            "The winner's 1% value at risk passes Kupiec's test.",
            tail.kupiec_p >= 0.05,
            "It passes for {agree} of {total} tickers, and is exceeded on {rate:.1f}% of days.",
            days,
            rate=tail.exceeded.mean(),
        ),
    ]


def _draw_losses(losses: pd.DataFrame, order: list[str], figure: Figure) -> None:
    axes = figure.subplots()
    for index, (ticker, rows) in enumerate(
        list(losses.groupby("ticker", sort=False))[:MOST_PANELS]
    ):
        x, y = rows.qlike / rows.qlike.min(), rows.model.map(order.index) + 0.1 * index - 0.2
        axes.plot(x, y, "o", color=f"C{index}", markerfacecolor="white", markersize=4)
        axes.plot(
            x[rows.in_qlike_set],
            y[rows.in_qlike_set],
            "o",
            color=f"C{index}",
            markersize=4,
            label=ticker,
        )
    axes.set_yticks(range(len(order)), list(map(cell_label, order)))
    axes.set(xscale="log", xlabel="QLIKE over the best", ylim=(len(order) - 0.4, -0.6))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.xaxis.set_minor_formatter(lambda value, _: f"{value:g}" if 1 < value < 5 else "")
    top_legend(axes)


def _draw_cumulative(forecasts: pd.DataFrame, order: list[str], figure: Figure) -> None:
    axes = figure.subplots()
    losses = forecasts[order].apply(partial(qlike, forecasts.rcov)).groupby(forecasts.day).mean()
    excess = losses.sub(losses[order[0]], axis=0).cumsum()
    colours: dict[str, int] = {model: index % 8 for index, model in enumerate(MODELS)}
    for model in order:
        style = "--" if model in RETURN_MODELS else "-"
        axes.plot(
            pd.to_datetime(excess.index),
            excess[model],
            style,
            color=f"C{colours[model]}",
            label=cell_label(model),
        )
    axes.set_ylabel("Cumulative excess QLIKE")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
