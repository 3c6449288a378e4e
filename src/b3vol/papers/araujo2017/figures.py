"""Figures 1 and 2: a day's prices and quantities inside the filter's bands."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from b3vol.cleaning import brownlees_gallo
from b3vol.common.arrays import Floats
from b3vol.data.days import Day
from b3vol.data.hours import to_clock
from b3vol.papers.araujo2017.settings import Settings
from b3vol.report.panels import log_scale

_MOST_MARKS = 200_000
_PANELS = {"price": ("(a) Prices", "Price"), "quantity": ("(b) Quantities", "Quantity (log scale)")}


def draw_day(day: Day, study: Settings, figure: Figure) -> None:
    panels = figure.subplots(2, 1, sharex=True)
    times = day["seconds"]
    # Tens of thousands of marks as vectors would make the PDF too slow to open.
    dots: dict[str, Any] = {"linestyle": "none", "markeredgewidth": 0, "rasterized": True}
    for axes, (column, (title, unit)) in zip(panels, _PANELS.items(), strict=True):
        values = day[column]
        bands = brownlees_gallo(values, **study.filter.plain())
        out = bands.outlier
        band: dict[str, Any] = {"color": "C0", "linewidth": 0.4, "rasterized": True}
        kept = _visible(times[~out], values[~out])
        axes.plot(*kept, ".", color="0.35", markersize=1.6, label="Kept", **dots)
        axes.plot(*_visible(times, bands.centre + bands.half_width), label="Filter band", **band)
        if column == "price":
            axes.plot(*_visible(times, bands.centre - bands.half_width), **band)
        size = 4.5 if out.sum() < 100 else 2.2
        removed = _visible(times[out], values[out])
        axes.plot(*removed, "D", color="C1", markersize=size, label="Removed", **dots)
        axes.set(title=title, ylabel=unit)
        axes.set_title(f"{np.sum(out)} / {len(day)}", loc="right", color="C1", size=7.5)
    log_scale(panels[1])
    panels[1].set(xlim=(day.open - 120, day.close + 120), xlabel="Time of day")
    hours = 1 + (day.close - day.open) // 43_200
    panels[1].xaxis.set_major_locator(MultipleLocator(3600 * hours))
    panels[1].xaxis.set_major_formatter(lambda seconds, _: to_clock(seconds))
    legend = panels[0].legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=3)
    for handle, size in zip(legend.get_lines(), (6, 0, 4), strict=True):
        handle.set(markersize=size, linewidth=1.2)


def _visible(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Thin a long series to the first, lowest and highest of each run, which looks the same."""
    run = 3 * len(values) // _MOST_MARKS
    if run <= 3:
        return times, values
    runs = values[: len(values) // run * run].reshape(-1, run)
    within = np.stack([np.zeros(len(runs), int), runs.argmin(1), runs.argmax(1)], 1)
    shown = np.unique(within + run * np.arange(len(runs))[:, None])
    return times[shown], values[shown]
