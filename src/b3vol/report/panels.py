"""Pieces that several studies' figures share."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from b3vol.common.arrays import Floats
from b3vol.report.labels import cell_label

MOST_PANELS = 8
ByTicker = dict[str, pd.DataFrame]


def panels(figure: Figure, titles: Sequence[str], columns: int, **sharing: Any) -> list[Axes]:
    """A grid with one titled panel for each title."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    grid = figure.subplots(rows, columns, squeeze=False, **sharing).ravel()
    for index, axes in enumerate(grid):
        if index < len(titles):
            axes.set_title(titles[index])
        else:
            grid[index - columns].tick_params(labelbottom=True)
            axes.remove()
    return list(grid[: len(titles)])


def by_ticker(rows: pd.DataFrame, tickers: Iterable[str] | None = None) -> ByTicker:
    """The rows of each of the first few tickers. One that is named and has no rows is kept."""
    tickers = rows.ticker.unique() if tickers is None else tickers
    return {ticker: rows[rows.ticker == ticker] for ticker in list(tickers)[:MOST_PANELS]}


def height(count: int, columns: int, each: float = 1.6) -> float:
    """The height in inches of a figure with `count` panels, each `each` inches high."""
    return 1.1 + max(each * math.ceil(min(count, MOST_PANELS) / columns), 2.0)


def top_legend(axes: Axes) -> None:
    """Put the legend above the panel's right corner, where it covers no data."""
    count = len(axes.get_legend_handles_labels()[1])
    if count:
        spacing = {"ncols": count, "handlelength": 1.2, "columnspacing": 1}
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), **spacing)


def histogram(axes: Axes, values: Floats, mean: float, deviation: float, bins: int = 30) -> None:
    """Draw a histogram, and over it the normal density with that mean and deviation."""
    if len(values) < 2 or not deviation > 0:
        return
    axes.hist(values, bins, density=True, histtype="stepfilled", color="C0", alpha=0.55)
    reach = 3 * deviation
    x = np.linspace(min(values.min(), mean - reach), max(values.max(), mean + reach), 600)
    axes.plot(x, normal_density(x, mean, deviation), color="C1")


def normal_density(x: Floats, mean: Floats | float, deviation: float) -> Floats:
    return np.exp(-0.5 * ((x - mean) / deviation) ** 2) / (deviation * np.sqrt(2 * np.pi))


def kernel_density(values: Floats, points: Floats) -> Floats:
    """The Gaussian kernel density at `points`, with Silverman's robust bandwidth."""
    interquartile = np.ptp(np.quantile(values, [0.25, 0.75]))
    spread = min(values.std(), interquartile / 1.34) or values.std() or 1
    return normal_density(points[:, None], values, 0.9 * spread * len(values) ** -0.2).mean(axis=1)


def label_rows(axes: Axes, labels: Sequence[str]) -> None:
    """Make the vertical axis a list that reads from the top, with its rows at 0, 1, 2 and so on."""
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(max(len(labels), 1) - 0.5, -0.5)


def draw_effects(table: pd.DataFrame, x_label: str, no_effect: float, figure: Figure) -> None:
    """Draw dots with intervals. The table's columns are row, group, estimate, lower and upper."""
    axes = figure.subplots()
    table = table.set_axis(["row", "group", "estimate", "lower", "upper"], axis=1)
    labels = list(table.row.unique())
    groups = table.groupby("group", sort=False)
    for i, (group, rows) in enumerate(groups):
        places = rows.row.map(labels.index) + 0.15 * (i - (groups.ngroups - 1) / 2)
        axes.plot(rows.estimate, places, f"{'osD^v'[i]}C{i}", markersize=3, label=cell_label(group))
        axes.hlines(places, rows.lower, rows.upper, color=f"C{i}", linewidth=1)
    axes.axvline(no_effect, color="0.4", linewidth=0.8)
    label_rows(axes, labels)
    axes.set_xlabel(x_label)
    top_legend(axes)


def few_dates(axes: Axes) -> None:
    """Put at most six dates on the horizontal axis, so that they fit under a narrow panel."""
    locator = AutoDateLocator(minticks=2, maxticks=6)
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))


def log_scale(axes: Axes) -> None:
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axes.minorticks_off()
