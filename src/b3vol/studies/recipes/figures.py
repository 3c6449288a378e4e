"""The errors of the recipes, the signature plot and the intraday pattern."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from b3vol.report.labels import cell_label
from b3vol.report.panels import by_ticker, panels, top_legend


def draw_errors(recipes: pd.DataFrame, plain: pd.DataFrame, figure: Figure) -> None:
    markets = list(recipes.groupby(["jumps", "spread"]))
    names = list(plain.groupby("estimator").rmse.mean().sort_values(ascending=False).index)
    titles = [f"spread {spread}, jumps {jumps:g}" for (jumps, spread), _ in markets]
    all_axes = panels(figure, titles, recipes.spread.nunique(), sharex=True, sharey=True)
    for axes, ((jumps, spread), rows) in zip(all_axes, markets, strict=True):
        own = plain[(plain.jumps == jumps) & (plain.spread == spread)]
        axes.plot(rows.rmse, rows.estimator.map(names.index), "|", color="0.65", ms=5, mew=0.5)
        axes.plot(own.rmse, own.estimator.map(names.index), "o", markersize=4)
        axes.set(xscale="log", xlabel="RMSE, %")
        axes.set_xticks([3, 10, 30, 100], ["3", "10", "30", "100"])
        axes.minorticks_off()
        axes.set_yticks(range(len(names)), list(map(cell_label, names)))
        axes.label_outer()


def draw_signature(signature: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    for ticker, rows in by_ticker(signature).items():
        axes.plot(rows.seconds, rows.volatility, "o-", markersize=3, label=ticker)
    steps = np.unique(signature.seconds)
    axes.set(
        xscale="log", xlabel="Seconds between prices", ylabel="Daily volatility, %", ylim=(0, None)
    )
    axes.set_xticks(steps, [f"{step:g}" for step in steps])
    axes.minorticks_off()
    top_legend(axes)


def draw_pattern(pattern: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    usual = pattern[pattern.session == pattern.session.mode().get(0)]
    for ticker, rows in by_ticker(usual).items():
        axes.plot(rows.groupby("minutes").share.mean(), "o-", markersize=2.5, label=ticker)
    axes.set(
        xlabel="Minutes since the open", ylabel="Share of the day's variance, %", ylim=(0, None)
    )
    top_legend(axes)
