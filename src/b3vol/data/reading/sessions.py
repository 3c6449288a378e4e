"""A ticker's rows for one date as a trading day, cut to the session, and checks on it."""

from datetime import date

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.data.days import Day
from b3vol.data.hours import Session
from b3vol.data.reading.reconcile import reconcile, reconcile_bars
from b3vol.data.reading.records import DAY, MICRO, NO_COUNT, Fate, Records, drop_rows

_FEWEST_FLIPS = 6
# In a crash, bars do swing to and fro: 7% of PETR4's did on 19 March 2020.
_LEAST_SHARE = {"trades": 0.005, "bars": 0.15}


def trade_day(ticker: str, day: date, session: Session, pieces: list[Records]) -> Day:
    opens, closes = session
    trades = reconcile(pieces)
    for piece in pieces:
        clock = piece["stamp"] % DAY
        drop_rows(piece, clock < opens * MICRO, Fate.BEFORE_OPEN)
        drop_rows(piece, clock > closes * MICRO, Fate.AFTER_CLOSE)
    seconds = trades["stamp"] % DAY / MICRO
    inside = slice(np.searchsorted(seconds, opens), np.searchsorted(seconds, closes, "right"))
    columns = {name: np.ascontiguousarray(trades[name]) for name in ("price", "quantity")}
    return Day(ticker, day, opens, closes, {"seconds": seconds, **columns}).where(inside)


def bar_day(ticker: str, day: date, session: Session, pieces: list[Records]) -> Day:
    """Build a day of bars, in which `seconds` is each bar's start and `length` its duration."""
    opens, closes = session
    for piece in pieces:
        start = piece["stamp"] % DAY
        if start.min() < opens * MICRO:
            end = start + piece["length"]
            # A bar stamped at the open is the opening price even if the stamp is the bar's end.
            early = np.where(piece["stamped_at_end"], end < opens * MICRO, end <= opens * MICRO)
            drop_rows(piece, early, Fate.BEFORE_OPEN)
        drop_rows(piece, start >= closes * MICRO, Fate.AFTER_CLOSE)
    bars = reconcile_bars(pieces)
    columns = {"seconds": bars["stamp"] % DAY / MICRO, "length": bars["length"] / MICRO}
    prices = {name: bars[name] for name in ("open", "high", "low", "close")}
    counts = {"trades": bars["trades"]} if np.count_nonzero(bars["trades"] != NO_COUNT) else {}
    return Day(ticker, day, opens, closes, columns | prices | counts)


BUILDERS = {"trades": trade_day, "bars": bar_day}


def price_flips(day: Day) -> str:
    """Return a warning if the day's prices jump to and fro between two levels, or else ""."""
    prices: Floats = day.values
    steps = prices[1:] - prices[:-1]
    (moves,) = (np.abs(steps) > 0.02 * prices[1:]).nonzero()
    if len(moves) <= _FEWEST_FLIPS:
        return ""
    # A cheap share moves several percent with each tick.
    tick = min(np.abs(steps[steps != 0]).min(), 0.01)
    moves = moves[np.abs(steps[moves]) > 5.5 * tick]
    back = np.abs(steps[moves[1:]] + steps[moves[:-1]]) < 0.5 * np.abs(steps[moves[1:]])
    if back.sum() < max(_FEWEST_FLIPS, _LEAST_SHARE[day.kind] * len(steps), len(back) / 2):
        return ""
    at = moves[1:][back][0]
    return (
        f"the price flips {back.sum():,} times between distant levels, such as {prices[at]:g} and "
        f"{prices[at + 1]:g}; two series may be mixed, which makes the variance meaningless"
    )
