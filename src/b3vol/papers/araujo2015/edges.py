"""The share of a day's variance, and of its time, in its first and last minutes of trading.

Dropping any minutes lowers a variance, so the share of the time is the benchmark. The minutes count
from the first and last continuous trades, since the session's own ends are mostly auctions.
"""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.errors import check_choice
from b3vol.papers.araujo2015.settings import Settings
from b3vol.sampling import previous_tick
from b3vol.stages.day_prices import price_path
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.measures import measure_day

EDGES = ("first", "last")
_LONGEST_STEP = 300
_COLUMNS = ["ticker", "day", "edge", "time_share", "variance_share", "rrtscov_share"]


def run(inputs: Inputs, study: Settings) -> Frames:
    rows = [
        (day.ticker, str(day.day), edge, *edge_shares(day, edge, study))
        for day in inputs.days("clean")
        for edge in EDGES
    ]
    return {"edges": pd.DataFrame(rows, columns=_COLUMNS)}


def edge_shares(day: Day, edge: str, study: Settings) -> tuple[float, float, float]:
    """The edge's share of the time, of realized variance and of rRTSCov; NaN on a short day."""
    check_choice("edge", edge, EDGES)
    seconds = 60 * study.edge_minutes
    day = continuous(day)
    times, prices = price_path(day)
    if len(times) < 3 or times[-1] - times[0] < 3 * seconds:
        return np.nan, np.nan, np.nan
    marks = times if day.kind == "bars" else _marks(times[0], times[-1], edge, seconds)
    if day.kind == "trades":
        prices = previous_tick(times, prices, marks)
    squares = np.diff(np.log(prices)) ** 2
    # A bar that the edge's end falls in counts whole, for the variance and for the time.
    if edge == "first":
        inside = marks[:-1] < marks[0] + seconds - 1e-6
    else:
        inside = marks[1:] > marks[-1] - seconds + 1e-6
    return (
        np.diff(marks)[inside].sum() / (marks[-1] - marks[0]),
        squares[inside].sum() / squares.sum() if squares.any() else np.nan,
        _rrtscov_share(day, edge, study),
    )


def continuous(day: Day) -> Day:
    """Drop the auctions' trades: those with the day's first time, and those from the close on."""
    if day.kind != "trades" or not len(day):
        return day
    day = replace(day, columns={name: day[name] for name in ("seconds", "price")})
    return day.where((day["seconds"] > day["seconds"][0]) & (day["seconds"] < day.close))


def _marks(first: float, last: float, edge: str, seconds: float) -> np.ndarray:
    """A grid that is counted from the edge, so that the edge ends on one of its marks."""
    step = seconds / math.ceil(seconds / _LONGEST_STEP)
    offsets = np.append(np.arange(0, last - first, step), last - first)
    marks = first + offsets if edge == "first" else last - offsets[::-1]
    marks[[0, -1]] = first, last
    return marks


def _rrtscov_share(day: Day, edge: str, study: Settings) -> float:
    if day.kind != "trades":
        return np.nan
    times = day["seconds"]
    seconds = 60 * study.edge_minutes
    rest = times >= times[0] + seconds if edge == "first" else times <= times[-1] - seconds
    whole, without = (
        measure_day(["rrtscov"], None, trades, study.plain("rrtscov"))["rrtscov"][0]
        for trades in (day, day.where(rest))
    )
    return 1 - without / whole
