"""Regular bars from trades or from shorter bars. An empty bar has NaN prices."""

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.sampling import aggregate, interval_edges


def bars_from_trades(
    times: Floats, prices: Floats, quantities: Floats, marks: Floats, rule: str = "last"
) -> tuple[Floats, Floats]:
    """Opens and closes. Under `last` a bar opens at its first trade.

    The other rules give a price for the bar as a whole, so it opens at the previous bar's price.
    """
    opens, closes = np.full((2, len(marks) - 1), np.nan)
    edges = interval_edges(times, marks)
    traded = np.diff(edges) > 0
    if traded.any():
        closes[traded] = aggregate(times, prices, quantities, marks).prices[rule][1:][traded]
        firsts = prices[edges[:-1][traded]]
        opens[traded] = firsts if rule == "last" else np.append(firsts[0], closes[traded][:-1])
    return opens, closes


def resample_bars(
    starts: Floats, lengths: Floats, opens: Floats, closes: Floats, marks: Floats
) -> tuple[Floats, Floats]:
    """Opens and closes on the grid. A bar without an open starts from the previous close."""
    ends = np.minimum(starts + lengths, marks[-1])
    inside = (ends > marks[0]) & (starts < marks[-1])
    slot = np.searchsorted(marks, np.maximum(starts, marks[0])[inside], side="right") - 1
    if np.any(ends[inside] > marks[slot + 1] + 1e-6):
        raise ValueError(f"bars of {lengths[0] / 60:g} minutes do not fit into the grid")
    opens = np.where(np.isnan(opens), np.append(closes[:1], closes[:-1]), opens)
    new_opens, new_closes = np.full((2, len(marks) - 1), np.nan)
    slots, first, counts = np.unique(slot, return_index=True, return_counts=True)
    new_opens[slots] = opens[inside][first]
    new_closes[slots] = closes[inside][first + counts - 1]
    return new_opens, new_closes
