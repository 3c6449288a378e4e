"""Pieces that several papers' figures share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from b3vol.common.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 8


def panels(figure: "Figure", titles: Sequence[str], columns: int, **sharing: bool) -> list["Axes"]:
    columns = min(columns, len(titles))
    grid = figure.subplots(-(-len(titles) // columns), columns, squeeze=False, **sharing).ravel()  # type: ignore[call-overload]
    for index, axes in enumerate(grid):
        if index < len(titles):
            axes.set_title(titles[index])
        else:
            grid[index - columns].tick_params(labelbottom=True)
            axes.remove()
    return list(grid[: len(titles)])


def height(count: int, columns: int, each: float = 1.6) -> float:
    return 1.1 + max(each * -(-min(count, MOST_PANELS) // columns), 2.0)


def top_legend(axes: "Axes") -> None:
    """Above the first panel's right corner, where it covers no data."""
    handles, labels = axes.get_legend_handles_labels()
    if not labels:
        return
    axes.legend(
        handles,
        labels,
        loc="lower right",
        bbox_to_anchor=(1, 0.97),
        ncols=len(labels),
        handlelength=1.2,
        columnspacing=1,
    )


def histogram(axes: "Axes", values: Floats, mean: float, deviation: float, bins: int = 30) -> None:
    """Against the normal density with that mean and deviation."""
    if len(values) < 2 or not deviation > 0:
        return
    axes.hist(values, bins, density=True, histtype="stepfilled", color="C0", alpha=0.55)
    x = np.linspace(
        min(values.min(), mean - 3 * deviation), max(values.max(), mean + 3 * deviation), 600
    )
    density = np.exp(-0.5 * ((x - mean) / deviation) ** 2) / (deviation * np.sqrt(2 * np.pi))
    axes.plot(x, density, color="C1")


def kernel_density(values: Floats, points: Floats) -> Floats:
    """Gaussian, with Silverman's robust bandwidth."""
    spread = (
        min(values.std(), np.ptp(np.quantile(values, [0.25, 0.75])) / 1.34) or values.std() or 1
    )
    width = 0.9 * spread * len(values) ** -0.2
    return np.exp(-0.5 * ((points[:, None] - values) / width) ** 2).mean(axis=1) / (
        width * np.sqrt(2 * np.pi)
    )


def log_scale(axes: "Axes") -> None:
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axes.minorticks_off()


def draw_absence(message: str, figure: "Figure") -> None:
    axes = figure.subplots()
    axes.text(0.5, 0.5, message, ha="center")
    axes.set_axis_off()
