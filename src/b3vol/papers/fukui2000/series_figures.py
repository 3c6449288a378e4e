"""The figures of one series: Figures 4.3 to 4.8 and those of chapter 5."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from b3vol.models.sv import NOISE_MEAN
from b3vol.papers.fukui2000.series_tables import EXAMPLE
from b3vol.report.exhibits import Plot, Source
from b3vol.report.panels import draw_absence, histogram, kernel_density, panels, top_legend

Drawing = Callable[[pd.DataFrame, Figure], None]
_LAGS = 40
_WITH_AND_WITHOUT = {"smoothed_plain": "Without outliers", "smoothed_final": "With outliers"}


def example_plots(first: pd.DataFrame, second: pd.DataFrame) -> list[Plot]:
    contents: list[tuple[str, Drawing, pd.DataFrame]] = [
        ("figure_4_3", _draw_series, first),
        (
            "figure_4_4",
            partial(_draw_residuals, "irregular_plain"),
            first,
        ),
        (
            "figure_4_5",
            partial(_draw_residuals, "structural_plain"),
            first,
        ),
        ("figure_4_6", _draw_series, second),
        (
            "figure_4_7",
            partial(_draw_residuals, "irregular_plain"),
            second,
        ),
        (
            "figure_4_8",
            partial(_draw_residuals, "structural_plain"),
            second,
        ),
        (
            "figure_5_1",
            partial(_draw_volatility, {"smoothed_plain": "Smoothed", "truth": "Truth"}),
            first,
        ),
        (
            "figure_5_2",
            partial(_draw_residuals, "irregular_final"),
            second,
        ),
        (
            "figure_5_3",
            partial(_draw_residuals, "structural_final"),
            second,
        ),
        (
            "figure_5_4",
            partial(_draw_volatility, {**_WITH_AND_WITHOUT, "truth": "Truth"}),
            second,
        ),
    ]
    return [Plot(name, partial(draw, daily), EXAMPLE, 3.8) for name, draw, daily in contents]


def series_plots(daily: pd.DataFrame, source: Source) -> list[Plot]:
    contents: list[tuple[str, Drawing]] = [
        ("figure_5_5", _draw_density),
        ("figure_5_6", _draw_series),
        (
            "figure_5_7",
            partial(_draw_residuals, "structural_plain"),
        ),
        (
            "figure_5_8",
            partial(_draw_residuals, "irregular_plain"),
        ),
        (
            "figure_5_9",
            partial(_draw_residuals, "structural_final"),
        ),
        (
            "figure_5_10",
            partial(_draw_residuals, "irregular_final"),
        ),
        (
            "figure_5_11",
            partial(_draw_volatility, _WITH_AND_WITHOUT),
        ),
        (
            "exact_volatility",
            partial(
                _draw_volatility, {"smoothed_exact": "Exact", "smoothed_final": "Quasi-likelihood"}
            ),
        ),
    ]
    absent = partial(draw_absence, "The model could not be fitted.")
    return [
        Plot(name, partial(draw, daily) if len(daily) else absent, source, 3.8)
        for name, draw in contents
    ]


def _clock(daily: pd.DataFrame) -> pd.Series:
    return daily.day.astype(int) if "truth" in daily else pd.to_datetime(daily.day)


def _mark_outliers(axes: Axes, daily: pd.DataFrame, values: pd.Series, *kinds: str) -> None:
    for kind in kinds:
        if (at := daily.outlier.str.contains(kind)).any():
            style = "o" if kind == "AO" else "^"
            axes.plot(
                _clock(daily)[at],
                values[at],
                style,
                color="black",
                markerfacecolor="none",
                markersize=6,
                label=f"{kind} found",
            )


def _draw_series(daily: pd.DataFrame, figure: Figure) -> None:
    top, bottom = panels(figure, ["Return, %", "ln r²"], 1, sharex=True)
    top.plot(_clock(daily), 100 * daily["return"], linewidth=0.5)
    bottom.plot(_clock(daily), daily.log_square, linewidth=0.4)
    if "truth" in daily:
        top.plot(_clock(daily), 100 * daily.truth, label="True volatility")
        bottom.plot(_clock(daily), 2 * np.log(daily.truth) + NOISE_MEAN)
        top_legend(top)


def _draw_residuals(column: str, daily: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplot_mosaic([["Residuals"] * 2, ["Autocorrelation", "Density"]])
    for title, panel in axes.items():
        panel.set_title(title)
    values = daily[column]
    axes["Residuals"].plot(_clock(daily), values, linewidth=0.5)
    if column.endswith("plain"):
        _mark_outliers(axes["Residuals"], daily, values, "AO" if "irregular" in column else "IO")
        top_legend(axes["Residuals"])
    if values.std() > 0:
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


def _draw_volatility(lines: Mapping[str, str], daily: pd.DataFrame, figure: Figure) -> None:
    axes, size = figure.subplots(), 100 * daily["return"].abs()
    axes.vlines(_clock(daily), 0, size, color="0.8", linewidth=0.5, label="|Return|")
    for column, label in lines.items():
        axes.plot(_clock(daily), 100 * daily[column], label=label, linewidth=1.1)
    if "smoothed_exact" not in lines:
        _mark_outliers(axes, daily, size, "AO", "IO")
    axes.set(ylabel="Daily volatility, %", ylim=(0, None))
    top_legend(axes)
