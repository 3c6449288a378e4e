"""The figures of one series: Figures 4.3 to 4.8 and those of chapter 5."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from b3vol.models.sv import NOISE_MEAN
from b3vol.papers.fukui2000.series_tables import EXAMPLE
from b3vol.report.exhibits import Exhibits, draw_message
from b3vol.report.panels import histogram, kernel_density, panels, top_legend

_LAGS = 40
_WITH_AND_WITHOUT = {"smoothed_plain": "Without outliers", "smoothed_final": "With outliers"}


def add_example_plots(exhibits: Exhibits, first: pd.DataFrame, second: pd.DataFrame) -> None:
    add = partial(exhibits.add_plot, height=3.8, source=EXAMPLE)
    add("figure_4_3", _draw_series, first)
    add("figure_4_4", _draw_residuals, first, "irregular_plain")
    add("figure_4_5", _draw_residuals, first, "structural_plain")
    add("figure_4_6", _draw_series, second)
    add("figure_4_7", _draw_residuals, second, "irregular_plain")
    add("figure_4_8", _draw_residuals, second, "structural_plain")
    add("figure_5_1", _draw_volatility, first, {"smoothed_plain": "Smoothed", "truth": "Truth"})
    add("figure_5_2", _draw_residuals, second, "irregular_final")
    add("figure_5_3", _draw_residuals, second, "structural_final")
    add("figure_5_4", _draw_volatility, second, {**_WITH_AND_WITHOUT, "truth": "Truth"})


def add_series_plots(exhibits: Exhibits, daily: pd.DataFrame, dates: pd.DataFrame) -> None:
    """Add the figures of the first ticker that could be fitted."""
    ticker = (daily if len(daily) else dates).ticker.iloc[0]
    daily = daily[daily.ticker == ticker]
    source = exhibits.source_of(dates[dates.ticker == ticker])
    message = "The model could not be fitted."
    add = partial(exhibits.add_plot, height=3.8, source=source, if_empty=message)
    add("figure_5_5", _draw_density, daily)
    add("figure_5_6", _draw_series, daily)
    add("figure_5_7", _draw_residuals, daily, "structural_plain")
    add("figure_5_8", _draw_residuals, daily, "irregular_plain")
    add("figure_5_9", _draw_residuals, daily, "structural_final")
    add("figure_5_10", _draw_residuals, daily, "irregular_final")
    add("figure_5_11", _draw_volatility, daily, _WITH_AND_WITHOUT)
    lines = {"smoothed_exact": "Exact", "smoothed_final": "Quasi-likelihood"}
    add("exact_volatility", _draw_volatility, daily, lines)


def _dates(daily: pd.DataFrame) -> pd.Series:
    """The days as dates, or as numbers for a simulated series, which is one with a `truth`."""
    return daily.day.astype(int) if "truth" in daily else pd.to_datetime(daily.day)


def _mark_outliers(axes: Axes, daily: pd.DataFrame, values: pd.Series, *kinds: str) -> None:
    for kind in kinds:
        at = daily.outlier.str.contains(kind)
        if at.any():
            style = "ko" if kind == "AO" else "k^"
            axes.plot(_dates(daily)[at], values[at], style, mfc="none", ms=6, label=f"{kind} found")


def _draw_series(daily: pd.DataFrame, figure: Figure) -> None:
    top, bottom = panels(figure, ["Return, %", "ln r²"], 1, sharex=True)
    top.plot(_dates(daily), 100 * daily["return"], linewidth=0.5)
    bottom.plot(_dates(daily), daily.log_square, linewidth=0.4)
    if "truth" in daily:
        top.plot(_dates(daily), 100 * daily.truth, label="True volatility")
        bottom.plot(_dates(daily), 2 * np.log(daily.truth) + NOISE_MEAN)
        top_legend(top)


def _draw_residuals(daily: pd.DataFrame, column: str, figure: Figure) -> None:
    values = daily[column]
    if not values.std() > 0:
        draw_message("The fitted volatility is constant, so these residuals do not exist.", figure)
        return
    axes = figure.subplot_mosaic([["Residuals", "Residuals"], ["Autocorrelation", "Density"]])
    for title, panel in axes.items():
        panel.set_title(title)
    axes["Residuals"].plot(_dates(daily), values, linewidth=0.5)
    if column.endswith("plain"):
        _mark_outliers(axes["Residuals"], daily, values, "AO" if "irregular" in column else "IO")
        top_legend(axes["Residuals"])
    lags = range(1, _LAGS + 1)
    axes["Autocorrelation"].vlines(lags, 0, [values.autocorr(lag) for lag in lags], color="C0")
    axes["Autocorrelation"].set(ylim=(-0.3, 1), xlabel="Lag in days")
    _density_against_normal(axes["Density"], values.dropna().to_numpy())


def _density_against_normal(axes: Axes, values: np.ndarray) -> None:
    histogram(axes, values, values.mean(), values.std(), bins=50)
    axes.lines[0].set_label("Normal")
    x = np.linspace(values.min(), values.max(), 300)
    axes.plot(x, kernel_density(values, x), color="black", linewidth=0.7, label="Kernel estimate")
    top_legend(axes)


def _draw_density(daily: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    _density_against_normal(axes, 100 * daily["return"].dropna().to_numpy())
    axes.set(xlabel="Return, %", ylabel="Density")


def _draw_volatility(daily: pd.DataFrame, lines: Mapping[str, str], figure: Figure) -> None:
    axes = figure.subplots()
    size = 100 * daily["return"].abs()
    axes.vlines(_dates(daily), 0, size, color="0.8", linewidth=0.5, label="|Return|")
    for column, label in lines.items():
        axes.plot(_dates(daily), 100 * daily[column], label=label, linewidth=1.1)
    if "smoothed_exact" not in lines:
        _mark_outliers(axes, daily, size, "AO", "IO")
    axes.set(ylabel="Daily volatility, %", ylim=(0, None))
    top_legend(axes)
