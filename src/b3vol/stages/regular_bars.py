"""A day of trades or of bars, as bars of the study's length. Daily prices pass through."""

from dataclasses import replace

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.data.days import Day
from b3vol.errors import InputError
from b3vol.sampling import aggregate, clock_marks, interval_edges
from b3vol.stages.clean import variant_of, variant_session


def regular_bars(day: Day, minutes: float, variant: str, rule: str, edge_minutes: float) -> Day:
    """Return the day as bars that start at `seconds`. An empty bar has NaN prices."""
    if day.kind == "daily":
        return day
    start, end = variant_session(day, variant, edge_minutes)
    marks = clock_marks(start, end, minutes * 60)
    if day.kind == "trades":
        opens, closes = _from_trades(variant_of(day, variant, edge_minutes), marks, rule)
    else:
        opens, closes = _from_bars(day, marks, minutes)
    columns = {"seconds": marks[:-1], "length": np.diff(marks), "open": opens, "close": closes}
    return replace(day, open=start, close=end, columns=columns)


def _from_trades(day: Day, marks: Floats, rule: str) -> tuple[Floats, Floats]:
    """Return opens and closes. Under `last` a bar opens at its first trade.

    The other rules give a price for the bar as a whole, so it opens at the previous bar's price.
    """
    opens, closes = np.full((2, len(marks) - 1), np.nan)
    edges = interval_edges(day["seconds"], marks)
    traded = np.diff(edges) > 0
    if traded.any():
        grid = aggregate(day["seconds"], day["price"], day["quantity"], marks)
        closes[traded] = grid.prices[rule][1:][traded]
        firsts = day["price"][edges[:-1][traded]]
        opens[traded] = firsts if rule == "last" else np.append(firsts[0], closes[traded][:-1])
    return opens, closes


def _from_bars(day: Day, marks: Floats, minutes: float) -> tuple[Floats, Floats]:
    """Return opens and closes. A bar without an open starts from the previous close."""
    starts, closes = day["seconds"], day["close"]
    ends = np.minimum(starts + day["length"], marks[-1])
    inside = (ends > marks[0]) & (starts < marks[-1])
    slot = np.searchsorted(marks, np.maximum(starts, marks[0])[inside], side="right") - 1
    if np.any(ends[inside] > marks[slot + 1] + 1e-6):
        raise InputError(
            f"ticker {day.ticker}, {day.day}: bars of {day['length'][0] / 60:g} minutes do not fit "
            f"into the grid. Set `bars.minutes`, now {minutes:g}, and any `edge_minutes` to "
            "multiples."
        )
    opens = np.where(np.isnan(day["open"]), np.append(closes[:1], closes[:-1]), day["open"])
    new_opens, new_closes = np.full((2, len(marks) - 1), np.nan)
    slots, first, counts = np.unique(slot, return_index=True, return_counts=True)
    new_opens[slots] = opens[inside][first]
    new_closes[slots] = closes[inside][first + counts - 1]
    return new_opens, new_closes
