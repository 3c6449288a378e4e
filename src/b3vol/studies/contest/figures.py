"""The contest's figures."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from b3vol.forecasting.catalog import RETURN_MODELS
from b3vol.report.labels import cell_label
from b3vol.report.panels import by_ticker, few_dates, label_rows, panels, top_legend
from b3vol.studies.contest.pooled import as_losses


def draw_losses(losses: pd.DataFrame, order: list[str], figure: Figure) -> None:
    axes = figure.subplots()
    tickers = by_ticker(losses)
    for index, (ticker, rows) in enumerate(tickers.items()):
        y = rows.model.map(order.index) + 0.7 * ((index + 0.5) / len(tickers) - 0.5)
        _dots(axes, rows.qlike / rows.qlike.min(), y, rows.in_qlike_set, index, ticker)
    _model_rows(axes, order, (1, 1.2, 1.5, 2, 3, 5, 7))
    axes.set_xlabel("QLIKE over the best")
    top_legend(axes)


def draw_horizons(pooled: pd.DataFrame, significance: float, figure: Figure) -> None:
    order = list(pooled.model.unique())
    horizons = pooled.horizon.unique()[:4]
    grid = figure.subplots(1, len(horizons), sharey=True, squeeze=False)[0]
    for axes, horizon in zip(grid, horizons, strict=True):
        samples = pooled[pooled.horizon == horizon].groupby("sample", sort=False)
        for index, (sample, rows) in enumerate(samples):
            y = rows.model.map(order.index) + 0.3 * (index - (samples.ngroups - 1) / 2)
            x, low, high = (1 + rows[name] / 100 for name in ("change", "lower", "upper"))
            axes.hlines(y, low.clip(lower=0.1), high.clip(upper=10), color=f"C{index}")
            _dots(axes, x, y, ~(rows.qlike_mcs_p < significance), index, sample)
        axes.axvline(1, color="0.3", linestyle=":")
        _model_rows(axes, order, (1, 2, 5))
        axes.set_title(f"h = {horizon}")
    grid[len(grid) // 2].set_xlabel("QLIKE over that of yesterday's variance")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside right center")


def draw_cumulative(forecasts: pd.DataFrame, order: list[str], figure: Figure) -> None:
    """Give each model a panel, since one model's worst week would flatten all the others."""
    losses = as_losses(forecasts, "rcov", order).groupby("day")[order].mean()
    excess = losses.sub(losses[order[0]], axis=0).cumsum()
    grid = panels(figure, list(map(cell_label, order[1:])), 3, sharex=True)
    for axes, model in zip(grid, order[1:], strict=True):
        style = "C1--" if model in RETURN_MODELS else "C0-"
        axes.axhline(0, color="0.3", linewidth=0.5)
        axes.plot(pd.to_datetime(excess.index), excess[model], style)
    few_dates(grid[0])
    figure.supylabel("Cumulative excess QLIKE")


def _dots(axes: Axes, x: pd.Series, y: pd.Series, full: pd.Series, colour: int, name: str) -> None:
    """Draw a dot for each model, filled where `full` says that it is in the confidence set."""
    axes.plot(x, y, "o", color=f"C{colour}", markerfacecolor="white", markersize=3.5)
    axes.plot(x[full], y[full], "o", color=f"C{colour}", markersize=3.5, label=name)


def _model_rows(axes: Axes, order: list[str], ticks: tuple[float, ...]) -> None:
    label_rows(axes, list(map(cell_label, order)))
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=ticks))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.minorticks_off()
