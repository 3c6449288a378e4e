"""Figures 1 to 5, with a panel for each ticker."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from b3vol.inference.forecasts import half_width
from b3vol.papers.carvalho2003.series import four_series
from b3vol.report.panels import histogram, panels, top_legend

ByTicker = Mapping[str, pd.DataFrame]
_INTERVALS = {"realized": "Realized", "garch": "GARCH", "ewma": "EWMA"}


def draw_histograms(daily: ByTicker, name: str, figure: Figure) -> None:
    for axes, days in zip(panels(figure, list(daily), 3), daily.values(), strict=True):
        values = four_series(days)[name]
        if name == "standardised":
            histogram(axes, values, 0, 1)
        elif len(values) > 1:
            histogram(axes, values, values.mean(), values.std())
        axes.set_xlabel("Standardised return" if name == "standardised" else "Log volatility")
    figure.supylabel("Density", fontsize=8)


def draw_autocorrelations(correlations: ByTicker, daily: ByTicker, figure: Figure) -> None:
    for axes, ticker in zip(panels(figure, list(daily), 3, sharey=True), daily, strict=True):
        rows, limit = correlations[ticker], 1.96 / np.sqrt(max(len(daily[ticker]), 1))
        axes.axhspan(-limit, limit, color="0.85", linewidth=0)
        axes.vlines(rows.lag, 0, rows.autocorrelation, color="C0", linewidth=1)
        axes.set_xlabel("Lag in days")
    figure.supylabel("Autocorrelation", fontsize=8)


def draw_intervals(forecasts: ByTicker, confidence: float, figure: Figure) -> None:
    all_axes = panels(figure, list(forecasts), 1, sharex=True)
    for axes, days in zip(all_axes, forecasts.values(), strict=True):
        dates = pd.to_datetime(days.day)
        for colour, (model, label) in zip(("0.7", "C0", "C1"), _INTERVALS.items(), strict=True):
            width = half_width(days[model].to_numpy(), confidence)
            lower, upper = (100 * (days["mean"] + side * width) for side in (-1, 1))
            axes.plot(dates, upper, color=colour, linewidth=0.7, label=label)
            axes.plot(dates, lower, color=colour, linewidth=0.7)
        size = 1.6 if len(days) > 150 else 3
        axes.plot(dates, 100 * days["return"], ".", color="black", markersize=size, label="Return")
    top_legend(all_axes[0])
    figure.supylabel("Daily return, %", fontsize=8)
