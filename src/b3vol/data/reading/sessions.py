"""A ticker's rows for one date as a trading day, cut to the session."""

from datetime import date

import numpy as np

from b3vol.data.days import Day
from b3vol.data.hours import Session
from b3vol.data.reading.reconcile import reconcile, reconcile_bars
from b3vol.data.reading.records import DAY, MICRO, TRADE, Fate, Records, condemn

_LONGEST_CALL, _BURST = 30 * 60, 60 * MICRO


def trade_day(ticker: str, day: date, session: Session, pieces: list[Records]) -> Day:
    opens, closes = session
    trades = reconcile(pieces)
    for piece in pieces:
        clock = piece["stamp"] % DAY
        condemn(piece, clock < opens * MICRO, Fate.BEFORE_OPEN)
        condemn(piece, clock > closes * MICRO, Fate.AFTER_CLOSE)
    seconds = trades["stamp"] % DAY / MICRO
    inside = slice(np.searchsorted(seconds, opens), np.searchsorted(seconds, closes, "right"))
    columns = {name: np.ascontiguousarray(trades[name]) for name in ("price", "quantity")}
    return Day(ticker, day, opens, closes, {"seconds": seconds, **columns}).where(inside)


def bar_day(ticker: str, day: date, session: Session, pieces: list[Records]) -> Day:
    """`seconds` is each bar's start, and `length` its duration."""
    opens, closes = session
    for piece in pieces:
        start = piece["stamp"] % DAY
        # A bar stamped at the open is the opening price even if the stamp is the bar's end.
        early = start + piece["length"] + piece["stamped_at_end"] <= opens * MICRO
        condemn(piece, early, Fate.BEFORE_OPEN)
        condemn(piece, start >= closes * MICRO, Fate.AFTER_CLOSE)
    bars = reconcile_bars(pieces)
    columns = {"seconds": bars["stamp"] % DAY / MICRO, "length": bars["length"] / MICRO}
    prices = {name: bars[name] for name in ("open", "high", "low", "close")}
    return Day(ticker, day, opens, closes, columns | prices)


def daily_day(ticker: str, day: date, session: Session, pieces: list[Records]) -> Day:
    rows = reconcile_bars(pieces)
    # Sources write a zero for a price that they lack.
    prices = {n: np.where(rows[n] > 0, rows[n], np.nan) for n in ("open", "high", "low", "close")}
    return Day(ticker, day, *session, {"seconds": np.zeros(len(rows)), **prices})


def auction_rows(piece: Records, session: Session) -> int:
    """How many rows are the closing auction: the first price or bars soon after the close."""
    if not np.count_nonzero(piece["fate"]):
        return 0
    late = piece[piece["fate"] == Fate.AFTER_CLOSE]
    late = late[late["stamp"] % DAY <= (session[1] + _LONGEST_CALL) * MICRO]
    if not len(late) or piece.dtype != TRADE:
        return len(late)
    first = late[np.argmin(late["stamp"])]
    return int(
        np.sum((late["price"] == first["price"]) & (late["stamp"] - first["stamp"] <= _BURST))
    )


BUILDERS = {"trades": trade_day, "bars": bar_day, "daily": daily_day}
