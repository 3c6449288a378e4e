"""One day's covariance matrix, for tickers whose hours and gaps differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.common.compiled import compiled
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.hours import to_clock
from b3vol.errors import NotEstimable
from b3vol.estimators.matrices.catalog import ESTIMATORS
from b3vol.sampling import clock_marks
from b3vol.stages.measures import FEWEST_INTERVALS

_LONG_SILENCE = 3600


@dataclass(frozen=True)
class Grid:
    """The `tickers` that traded enough, with their returns."""

    tickers: list[str]
    returns: Floats


def common_grid(days: Sequence[Day], minutes: float, remarks: WarningLog) -> Grid:
    """Over the hours that all of one date's tickers share, no finer than the longest bars."""
    opens, closes = common_hours(days, remarks)
    seconds = np.concatenate([day["seconds"] for day in days])
    edges = np.cumsum([0, *(len(day["seconds"]) for day in days)])
    if days[0].kind == "bars":
        lengths = np.concatenate([day["length"] for day in days])
        prices = np.concatenate([day["close"] for day in days])
        firsts = np.array([day["open"][0] for day in days])
        seconds, minutes = seconds + lengths, max(minutes, lengths.max() / 60)
    else:
        prices, firsts = np.concatenate([day["price"] for day in days]), np.zeros(len(days))
    marks = clock_marks(opens, closes, minutes * 60)
    late = np.array([day.open < opens for day in days])
    sampled, active, silence = _sample(seconds, prices, firsts, late, edges, marks)
    needed = max(min(FEWEST_INTERVALS, len(marks) // 2), 1)
    kept = active >= needed
    for i in np.flatnonzero(~kept | (silence > _LONG_SILENCE + minutes * 60)).tolist():
        remarks.add(
            f"{days[i].ticker} {days[i].day}",
            f"has no price for {silence[i] / 60:.0f} minutes, which lowers its covariances"
            if kept[i]
            else f"is left out: {active[i]} intervals hold a trade, fewer than {needed}",
        )
    sampled = sampled[kept].T
    tickers = [day.ticker for day, keep in zip(days, kept, strict=True) if keep]
    return Grid(tickers, np.diff(np.log(sampled), axis=0))


def common_hours(days: Sequence[Day], remarks: WarningLog) -> tuple[int, int]:
    sessions = {(day.open, day.close) for day in days}
    opens, closes = max(first for first, _ in sessions), min(last for _, last in sessions)
    if len(sessions) > 1:
        hours = f"{to_clock(opens)} to {to_clock(closes)}"
        remarks.add(str(days[0].day), f"the tickers' hours differ, so all are cut to {hours}")
    return opens, max(opens, closes)


def day_matrix(
    days: Sequence[Day],
    estimator: str,
    minutes: float,
    parameters: Mapping[str, Any],
    remarks: WarningLog,
) -> tuple[list[str], Floats]:
    """The tickers that could be used, and their matrix, which is NaN if the estimator fails."""
    grid, chosen = common_grid(days, minutes, remarks), ESTIMATORS[estimator]
    given: Any = grid.returns
    if chosen.takes == "trades":
        opens, closes = common_hours(days, WarningLog())
        used = (day for day in days if day.ticker in grid.tickers)
        cut = (day.where((day["seconds"] >= opens) & (day["seconds"] <= closes)) for day in used)
        given = [(day["seconds"], day["price"]) for day in cut]
    try:
        if grid.tickers:
            return grid.tickers, chosen.function(given, **parameters)
    except NotEstimable as reason:
        remarks.add(str(days[0].day), f"no {estimator}: {reason}")
    return grid.tickers, np.full((len(grid.tickers),) * 2, np.nan)


@compiled()
def _sample(
    seconds: Floats, prices: Floats, firsts: Floats, late: Any, edges: Ints, marks: Floats
) -> tuple[Floats, Ints, Floats]:
    """Each ticker's last price at each mark, its intervals with a price, and its longest silence.

    The first mark takes the day's first price, unless the ticker's own session began before it.
    """
    count = len(edges) - 1
    sampled, active = np.empty((count, len(marks))), np.zeros(count, np.int64)
    silence = np.zeros(count)
    for ticker in range(count):
        at, end, heard = edges[ticker], edges[ticker + 1], marks[0]
        price = firsts[ticker] if firsts[ticker] > 0 else prices[at]
        for mark in range(len(marks)):
            start = at
            while (mark or late[ticker]) and at < end and seconds[at] <= marks[mark] + 1e-6:
                silence[ticker] = max(silence[ticker], seconds[at] - heard)
                at, heard = at + 1, max(heard, seconds[at])
            if at > start:
                price = prices[at - 1]
                active[ticker] += mark > 0
            sampled[ticker, mark] = price
        silence[ticker] = max(silence[ticker], marks[-1] - heard)
    return sampled, active, silence
