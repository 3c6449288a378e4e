"""One day's covariance matrix, for tickers whose hours and gaps differ."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.hours import to_clock
from b3vol.errors import NotEstimable
from b3vol.estimators.matrices.catalog import ESTIMATORS
from b3vol.sampling import clock_marks
from b3vol.stages.measures import needed_intervals

_LONG_GAP_SECONDS = 3600


class Grid(NamedTuple):
    """The `tickers` that traded enough, with a column of `returns` for each."""

    tickers: list[str]
    returns: Floats


def common_grid(days: Sequence[Day], minutes: float, warnings: WarningLog) -> Grid:
    """Sample one date's tickers over the hours that they share, no finer than the longest bars."""
    opens, closes = _common_hours(days)
    if len({(day.open, day.close) for day in days}) > 1:
        hours = f"{to_clock(opens)} to {to_clock(closes)}"
        warnings.add(str(days[0].day), f"the tickers' hours differ, so all are cut to {hours}")
    seconds = np.concatenate([day["seconds"] for day in days])
    edges = np.cumsum([0, *(len(day["seconds"]) for day in days)])
    if days[0].kind == "bars":
        lengths = np.concatenate([day["length"] for day in days])
        prices = np.concatenate([day["close"] for day in days])
        firsts = np.array([day["open"][0] for day in days])
        seconds = seconds + lengths
        minutes = max(minutes, lengths.max() / 60)
    else:
        prices = np.concatenate([day["price"] for day in days])
        firsts = prices[edges[:-1]]
    marks = clock_marks(opens, max(opens, closes), minutes * 60)
    early = np.array([day.open < opens for day in days])
    sampled, active, gaps = _sample(seconds, prices, firsts, early, edges, marks)
    needed = needed_intervals(marks)
    kept = active >= needed
    for i in np.flatnonzero(~kept | (gaps > _LONG_GAP_SECONDS + minutes * 60)).tolist():
        if kept[i]:
            text = f"has no price for {gaps[i] / 60:.0f} minutes, which lowers its covariances"
        else:
            text = f"is left out: {active[i]} intervals hold a trade, fewer than {needed}"
        warnings.add(f"{days[i].ticker} {days[i].day}", text)
    tickers = [day.ticker for day, keep in zip(days, kept, strict=True) if keep]
    return Grid(tickers, np.diff(np.log(sampled[kept].T), axis=0))


def _common_hours(days: Sequence[Day]) -> tuple[int, int]:
    return max(day.open for day in days), min(day.close for day in days)


def day_matrix(
    days: Sequence[Day],
    estimator: str,
    minutes: float,
    parameters: Mapping[str, Any],
    warnings: WarningLog,
) -> tuple[list[str], Floats]:
    """Return the usable tickers and their matrix, which is NaN if the estimator fails."""
    grid, chosen = common_grid(days, minutes, warnings), ESTIMATORS[estimator]
    given: Any = grid.returns
    if chosen.takes == "trades":
        opens, closes = _common_hours(days)
        used = (day for day in days if day.ticker in grid.tickers)
        cut = (day.where((day["seconds"] >= opens) & (day["seconds"] <= closes)) for day in used)
        given = [(day["seconds"], day["price"]) for day in cut]
    try:
        if grid.tickers:
            return grid.tickers, chosen.function(given, **parameters)
    except NotEstimable as reason:
        warnings.add(str(days[0].day), f"no {estimator}: {reason}")
    return grid.tickers, np.full((len(grid.tickers),) * 2, np.nan)


def _sample(
    seconds: Floats, prices: Floats, firsts: Floats, early: Mask, edges: Ints, marks: Floats
) -> tuple[Floats, Ints, Floats]:
    """Return each ticker's price at each mark, its count of active intervals, and its longest gap.

    `edges` says where each ticker's rows start. The first mark takes the day's first price, unless
    the ticker's own session began `early`, before that mark.
    """
    starts = edges[:-1, None]
    ends = marks + 1e-6
    # For each ticker and mark, the position just past the last row at or before the mark.
    seen = starts + np.array([seconds[a:b].searchsorted(ends, "right") for a, b in pairwise(edges)])
    seen[~early, 0] = starts[~early, 0]
    openings = np.where(firsts > 0, firsts, prices[edges[:-1]])
    sampled = np.where(seen > starts, prices[seen - 1], openings[:, None])
    times = np.clip(seconds, marks[0], marks[-1])
    silences = np.diff(times, prepend=0)
    silences[edges[:-1]] = times[edges[:-1]] - marks[0]
    gaps = np.maximum(np.maximum.reduceat(silences, edges[:-1]), marks[-1] - times[edges[1:] - 1])
    return sampled, np.count_nonzero(np.diff(seen), axis=1), gaps
