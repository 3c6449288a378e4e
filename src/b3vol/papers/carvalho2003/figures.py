"""Figures 1 to 5, with a panel for each ticker."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from b3vol.common.arrays import Floats
from b3vol.inference.forecasts import half_width
from b3vol.papers.carvalho2003.series import four_series
from b3vol.report.panels import ByTicker, few_dates, histogram, panels, top_legend

_INTERVALS = {"realized": "Realized", "garch": "GARCH", "ewma": "EWMA"}


def draw_histograms(daily: ByTicker, name: str, figure: Figure) -> None:
    for axes, days in zip(panels(figure, list(daily), 3), daily.values(), strict=True):
        values = four_series(days)[name]
        if name == "standardised":
            histogram(axes, values, 0, 1)
        elif len(values) > 1:
            histogram(axes, values, values.mean(), values.std())
        axes.set_xlabel("Standardised return" if name == "standardised" else "Log volatility")
    figure.supylabel("Density")


def draw_autocorrelations(correlations: ByTicker, daily: ByTicker, figure: Figure) -> None:
    for axes, ticker in zip(panels(figure, list(daily), 3, sharey=True), daily, strict=True):
        rows = correlations[ticker]
        limit = 1.96 / np.sqrt(max(len(daily[ticker]), 1))
        axes.axhspan(-limit, limit, color="0.85", linewidth=0)
        axes.vlines(rows.lag, 0, rows.autocorrelation, color="C0", linewidth=1)
        axes.set_xlabel("Lag in days")
    figure.supylabel("Autocorrelation")


def draw_intervals(forecasts: ByTicker, confidence: float, figure: Figure) -> None:
    """Draw a panel for each ticker and model, since three bands in one would hide each other."""
    grid = figure.subplots(len(forecasts), 3, sharex=True, sharey="row", squeeze=False)
    for row, (ticker, days) in zip(grid, forecasts.items(), strict=True):
        row[0].set_ylabel(ticker)
        for axes, model in zip(row, _INTERVALS, strict=True):
            _draw_band(axes, days, half_width(days[model].to_numpy(), confidence))
    for axes, label in zip(grid[0], _INTERVALS.values(), strict=True):
        axes.set_title(label)
    if any(len(days) for days in forecasts.values()):
        few_dates(grid[0, 0])
    top_legend(grid[0, -1])
    figure.supylabel("Daily return, %")


def _draw_band(axes: Axes, days: pd.DataFrame, width: Floats) -> None:
    dates = pd.to_datetime(days.day)
    returns = 100 * days["return"]
    lower, upper = (100 * (days["mean"] + side * width) for side in (-1, 1))
    missed = (returns < lower) | (returns > upper)
    size = 1.4 if len(days) > 150 else 2.5
    axes.fill_between(dates, lower, upper, step="mid", color="C5", alpha=0.6, linewidth=0)
    axes.plot(dates[~missed], returns[~missed], ".", color="0.25", ms=size, mew=0, label="Inside")
    axes.plot(dates[missed], returns[missed], ".", color="C1", ms=4, mew=0, label="Outside")
