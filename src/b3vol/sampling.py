"""From trades to prices on a clock grid. Times are seconds after midnight, in order."""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.common.compiled import compiled, compiled_part

RULES = ("last", "vol", "logvol", "mean", "med", "maxvol")
SCHEMES = ("interval", "minute")
_SLOTS, _LONGEST_WALK = 251, 3


@dataclass(frozen=True)
class Grid:
    marks: Floats
    prices: dict[str, Floats]
    trades: Ints


def clock_marks(start: float, end: float, step: float) -> Floats:
    """start, start + step, ..., end. The last interval is short if step does not divide the day."""
    intervals = max(int(np.ceil((end - start) / step - 1e-9)), 0)
    return np.append(start + step * np.arange(intervals), float(end))


def previous_tick(times: Floats, prices: Floats, marks: Floats) -> Floats:
    """The last price at or before each mark; the first trade at the open and until there is one."""
    position = np.maximum(np.searchsorted(times, marks, side="right") - 1, 0)
    position[0] = 0
    return prices[position]


def active_intervals(times: Floats, marks: Floats) -> int:
    """How many of the grid's intervals hold a trade."""
    return int(np.count_nonzero(np.diff(interval_edges(times, marks))))


def interval_edges(times: Floats, marks: Floats) -> Ints:
    """Where each interval [mark, next mark) starts in `times`; the last one includes its end."""
    edges = np.searchsorted(times, marks)
    edges[-1] = np.searchsorted(times, marks[-1], side="right")
    return edges


def aggregate(
    times: Floats, prices: Floats, quantities: Floats, marks: Floats, scheme: str = "interval"
) -> Grid:
    """One price per mark under each of the six rules of Araújo and Montini (2017).

    For the mark 10:30 on a five-minute grid, `interval` pools [10:25, 10:30) and `minute` pools
    [10:30, 10:31). An empty bucket takes the last trade before it, or the day's first trade if
    there is none yet; that is also the opening price under `interval`.
    """
    if len(times) == 0:
        raise ValueError("there are no trades to aggregate")
    if scheme == "interval":
        ends = interval_edges(times, marks)
        starts = np.append(ends[0], ends[:-1])
    elif scheme == "minute":
        starts = np.searchsorted(times, marks)
        ends = np.searchsorted(times, np.minimum(marks + 60, np.append(marks[1:], np.inf)))
    else:
        raise ValueError(f"unknown scheme {scheme!r}: choose from {SCHEMES}")
    table = _six_prices(
        np.asarray(prices, dtype=np.float64), np.asarray(quantities, dtype=np.float64), starts, ends
    )
    return Grid(marks, dict(zip(RULES, table, strict=True)), ends - starts)


@compiled(error_model="numpy")
def _six_prices(prices: Floats, quantities: Floats, starts: Ints, ends: Ints) -> Floats:
    table = np.empty((6, len(starts)))
    # A few lot sizes make up most trades, so their logarithms are remembered.
    lots, logs = np.zeros(_SLOTS), np.zeros(_SLOTS)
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
            slot = np.uint64(quantity) % np.uint64(_SLOTS)
            if lots[slot] != quantity:
                lots[slot], logs[slot] = quantity, np.log(max(quantity, 1.0))
            weight = logs[slot]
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
        table[4, bucket] = _median(prices[start:end], last + mean)
        table[5, bucket] = prices[largest]
    return table


@compiled_part()
def _median(prices: Floats, guess: float) -> float:
    """Prices take few values, so a walk from one to the next beats a selection.

    A long walk turns into a bisection.
    """
    n, steps, least, most = len(prices), 0, -np.inf, np.inf
    while True:
        below = above = 0
        lower, higher = -np.inf, np.inf
        for price in prices:
            below += price < guess
            above += price > guess
            lower = max(lower, price if price < guess else -np.inf)
            higher = min(higher, price if price > guess else np.inf)
        if 2 * max(below, above) <= n:
            return (
                (lower if 2 * below == n else guess) + (higher if 2 * above == n else guess)
            ) / 2
        if steps == _LONGEST_WALK:
            least, most = np.inf, -np.inf
            for price in prices:
                least, most = min(least, price), max(most, price)
        least, most = (least, lower) if below > above else (higher, most)
        guess = (least + most) / 2 if steps >= _LONGEST_WALK else lower if below > above else higher
        steps += 1
