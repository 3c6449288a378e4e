"""The two specification curves."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from b3vol.report.claims import by_majority
from b3vol.report.exhibits import Exhibits, Plot, Source, Table
from b3vol.report.labels import cell_label
from b3vol.report.ledger import nothing_published
from b3vol.report.panels import draw_absence
from b3vol.stages.frames import Results
from b3vol.studies.curve.settings import Settings

_RECIPE = ["minutes", "variant", "rule"]
_CLOSE = 10
_ALIKE = 0.8
_EDGES = "A variant drops {edge_minutes:g} minutes at an end. The first recipe is the baseline."


def build(results: Results, study: Settings, label: str) -> Exhibits:
    dates, means, facts = results["dates"], results["means"], study.plain()
    source = Source.of(label, dates.ticker, dates.day)
    ratios = means.assign(
        level=100 * means.variance / means.groupby("ticker").variance.transform("first")
    )
    levels = (
        ratios.groupby([*_RECIPE, "estimator"], sort=False)["level"]
        .agg(level="mean", minimum="min", maximum="max")
        .reset_index()
    )

    losses = results.get("losses", [*_RECIPE, "model", "days", "qlike"]).astype({"qlike": float})
    ranked = losses.assign(rank=losses.groupby(["ticker", *_RECIPE]).qlike.rank())
    ranks = ranked.pivot_table(
        index=_RECIPE, columns="model", values="rank", sort=False
    ).rename_axis(columns=None)
    ranks = ranks[ranks.mean().sort_values(kind="stable").index]
    stability = pd.DataFrame(
        {
            "mean_rank": ranks.mean(),
            "best_rank": ranks.min(),
            "worst_rank": ranks.max(),
            "wins": ranks.eq(ranks.min(axis=1), axis=0).sum(),
        }
    )
    agreement = (
        ranks.corrwith(ranks.iloc[0], axis=1, method="spearman")
        if len(ranks)
        else pd.Series(dtype=float)
    )

    formats = {"*": ".1f", "minutes": "g"}
    tables = [
        Table(
            "measures",
            levels,
            source,
            formats,
            [_EDGES, "The mean over tickers, with the least and the greatest."],
            facts,
        ),
        Table(
            "rankings",
            ranks.reset_index(),
            source,
            formats,
            [_EDGES, "Each recipe gives both the target and the models' inputs."],
            facts,
        ),
        Table(
            "stability",
            stability.reset_index(names="model"),
            source,
            formats,
        ),
        Table("problems", results["problems"], source),
    ]
    draw_ranks = (
        partial(_draw_ranks, ranks) if len(ranks) else partial(draw_absence, "No forecasts.")
    )
    plots = [
        Plot(
            "measures",
            partial(_draw_levels, levels),
            source,
            5,
        ),
        Plot(
            "rankings",
            draw_ranks,
            source,
            5,
        ),
    ]
    low, high = levels.level.min(), levels.level.max()
    claims = [
        by_majority(
            "The level of variance does not depend on the recipe.",
            [max(100 - low, high - 100) <= _CLOSE],
            "It runs from {low:.0f}% to {high:.0f}% of the baseline; the margin is {margin}%.",
            dates.day.nunique(),
            low=low,
            high=high,
            margin=_CLOSE,
        ),
        by_majority(
            "The ranking of the models does not depend on the recipe.",
            [agreement.min() >= _ALIKE],
            "Its rank correlation with the baseline's is at least {least:.2f}; the bar is {bar}. "
            "{estimator:label} wins under {wins} of {recipes} recipes.",
            int(losses.days.max()) if len(losses) else 0,
            least=agreement.min(),
            bar=_ALIKE,
            estimator=stability.wins.idxmax() if len(ranks) else "",
            wins=stability.wins.max(),
            recipes=len(ranks),
        ),
    ]
    return Exhibits(source, nothing_published(), tables, plots, claims=claims)


def _draw_levels(levels: pd.DataFrame, figure: Figure) -> None:
    curve, choices = figure.subplots(2, sharex=True)
    levels = levels.sort_values("level", ignore_index=True)
    curve.vlines(levels.index, levels.minimum, levels.maximum, color="0.8", linewidth=1.5)
    curve.plot(levels.level, "o", markersize=3)
    curve.axhline(100, color="0.3", linestyle=":")
    curve.set_ylabel("Per cent of the baseline")
    _draw_choices(choices, levels[[*_RECIPE, "estimator"]])


def _draw_ranks(ranks: pd.DataFrame, figure: Figure) -> None:
    grid, choices = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    grid.imshow(ranks.T, aspect="auto", cmap="Blues_r", vmin=-2, vmax=ranks.shape[1])
    for (column, row), rank in np.ndenumerate(ranks.to_numpy()) if len(ranks) <= 24 else ():
        grid.text(
            column,
            row,
            f"{rank:.1f}",
            ha="center",
            va="center",
            size=6,
            color="white" if rank < 3 else "black",
        )
    grid.set_yticks(range(ranks.shape[1]), list(map(cell_label, ranks)))
    grid.grid(False)
    _draw_choices(choices, ranks.index.to_frame(index=False))


def _draw_choices(axes: Axes, recipes: pd.DataFrame) -> None:
    """A row for each level of each choice, marked where the recipe uses it."""
    names: list[str] = []
    for colour, choice in enumerate(name for name in recipes if recipes[name].nunique() > 1):
        for level in sorted(recipes[choice].unique()):
            used = recipes.index[recipes[choice] == level]
            axes.plot(used, [len(names)] * len(used), "s", color=f"C{colour}", markersize=3)
            names.append(f"{level:g} min" if choice == "minutes" else cell_label(level))
    axes.set_yticks(range(len(names)), names)
    axes.set(xticks=[], ylim=(len(names) - 0.4, -0.6), xlabel="Recipes")
