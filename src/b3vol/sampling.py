"""From trades to prices on a clock grid. Times are seconds after midnight, in order."""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.common.compiled import compiled
from b3vol.errors import check_choice

RULES = ("last", "vol", "logvol", "mean", "med", "maxvol")
SCHEMES = ("interval", "minute")


@dataclass(frozen=True)
class Grid:
    marks: Floats
    prices: dict[str, Floats]
    trades: Ints


def clock_marks(start: float, end: float, step: float) -> Floats:
    """Make the grid start, start + step, ..., end, whose last interval may be short.

    Parameters
    ----------
    start, end, step : float
        The open and the close in seconds after midnight, and the spacing in seconds.

    Returns
    -------
    marks : array, in seconds after midnight

    Examples
    --------
    >>> clock_marks(36_000, 36_700, 300).tolist()
    [36000.0, 36300.0, 36600.0, 36700.0]
    """
    intervals = max(int(np.ceil((end - start) / step - 1e-9)), 0)
    return np.append(start + step * np.arange(intervals), float(end))


def previous_tick(times: Floats, prices: Floats, marks: Floats) -> Floats:
    """Sample the last price at or before each mark.

    The first mark takes the day's first trade, and so does any other until there is a trade.

    Parameters
    ----------
    times, prices : arrays of the day's trades in order, with times in seconds after midnight
    marks : array, in seconds after midnight

    Returns
    -------
    array of one price for each mark

    Examples
    --------
    >>> previous_tick(np.array([5, 60, 61]), np.array([10.0, 11, 12]), [0, 60, 120]).tolist()
    [10.0, 11.0, 12.0]
    """
    position = np.maximum(np.searchsorted(times, marks, side="right") - 1, 0)
    position[0] = 0
    return prices[position]


def active_intervals(times: Floats, marks: Floats) -> int:
    """Count the grid's intervals that hold a trade."""
    return int(np.count_nonzero(np.diff(interval_edges(times, marks))))


def interval_edges(times: Floats, marks: Floats) -> Ints:
    """Find where each interval [mark, next mark) starts in `times`. The last includes its end."""
    edges = np.searchsorted(times, marks)
    edges[-1] = np.searchsorted(times, marks[-1], side="right")
    return edges


def aggregate(
    times: Floats, prices: Floats, quantities: Floats, marks: Floats, scheme: str = "interval"
) -> Grid:
    """Give each mark a price under each of the six rules of Araújo and Montini (2017).

    An empty bucket takes the last trade before it, or the day's first trade if there is none yet.
    That is also the opening price under "interval".

    Parameters
    ----------
    times, prices, quantities : array
        The day's trades in order, with times in seconds after midnight.
    marks : array, in seconds after midnight
    scheme : {"interval", "minute"}
        For the mark 10:30 of a five-minute grid, these pool [10:25, 10:30) and [10:30, 10:31).

    Returns
    -------
    Grid
        The `marks`, the number of `trades` in each bucket, and the `prices` by rule: "last",
        "mean", "med" (the median), "vol" and "logvol" (means weighted by quantity and by its
        logarithm), and "maxvol" (the price of the largest trade).

    Raises
    ------
    ValueError
        If there are no trades, or the scheme is unknown.

    Examples
    --------
    >>> aggregate([10, 20], [10.0, 12.0], [300, 100], np.array([0, 60])).prices["vol"].tolist()
    [10.0, 10.5]
    """
    check_choice("scheme", scheme, SCHEMES)
    if len(times) == 0:
        raise ValueError("there are no trades to aggregate")
    if scheme == "interval":
        ends = interval_edges(times, marks)
        starts = np.append(ends[0], ends[:-1])
    else:
        starts = np.searchsorted(times, marks)
        ends = np.searchsorted(times, np.minimum(marks + 60, np.append(marks[1:], np.inf)))
    table = _six_prices(
        np.asarray(prices, dtype=np.float64), np.asarray(quantities, dtype=np.float64), starts, ends
    )
    return Grid(marks, dict(zip(RULES, table, strict=True)), ends - starts)


@compiled(error_model="numpy")
def _six_prices(prices: Floats, quantities: Floats, starts: Ints, ends: Ints) -> Floats:
    """Compute a row for each of `RULES`, in that order, with a column for each bucket."""
    table = np.empty((6, len(starts)))
    for bucket in range(len(starts)):
        start, end = starts[bucket], ends[bucket]
        last = prices[max(end - 1, 0)]
        for rule in range(6):
            table[rule, bucket] = last
        if end == start:
            continue
        # Averages are taken about the last price, so a flat bucket gives an exact zero return.
        plain = by_volume = volume = by_log = log_volume = 0.0
        largest = start
        for i in range(start, end):
            gap, quantity = prices[i] - last, quantities[i]
            weight = np.log(max(quantity, 1.0))
            plain += gap
            by_volume += gap * quantity
            volume += quantity
            by_log += gap * weight
            log_volume += weight
            if quantity > quantities[largest]:
                largest = i
        mean = plain / (end - start)
        table[1, bucket] += by_volume / volume if volume > 0 else mean
        table[2, bucket] += by_log / log_volume if log_volume > 0 else mean
        table[3, bucket] += mean
        table[4, bucket] = np.median(prices[start:end])
        table[5, bucket] = prices[largest]
    return table
