"""A table's rows as trades, bars or daily prices, with the bars' length and stamp."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from b3vol.data.hours import CLOSING_CALL
from b3vol.data.reading.records import (
    BAR,
    DAY,
    MICRO,
    NO_NUMBER,
    TRADE,
    Fate,
    Records,
    drop_rows,
    to_date,
)
from b3vol.data.reading.tables.cells import Cells, Words, to_mask
from b3vol.data.reading.tables.headers import ADJUSTED, NAMES, plain
from b3vol.data.reading.tables.numbers import parse_numbers
from b3vol.data.reading.tables.table import Table
from b3vol.errors import InputError

_TRADE_TYPES = ["trade", "negocio", "negócio"]
_QUOTE_TYPES = ["bid", "ask", "quote", "best_bid", "best_ask"]
_ROWS_TO_JUDGE_BY = 100_000


def trade_records(table: Table, cells: Cells) -> Records:
    records = np.zeros(len(cells), dtype=TRADE)
    records["number"] = NO_NUMBER
    records["stamp"] = table.stamps(cells)
    records["price"] = table.numbers(cells, "price" if "price" in table.columns else "close")
    records["quantity"] = table.numbers(cells, "quantity", absent=1)
    if "TradeIndicator" in table.header:
        # GetHFData keeps the status of B3's NEG files.
        status = cells.text(table.header.index("TradeIndicator"))
        drop_rows(records, to_mask(pc.equal(status, "2")), Fate.CANCELLED)
    if "type" in table.columns:
        types = Words.of(cells.text(table.columns["type"]))
        trade = types.map(lambda text: text.strip().lower() in _TRADE_TYPES)
        quote = types.map(lambda text: text.strip().lower() in _QUOTE_TYPES)
        # A column of that name with neither trades nor quotes in it gives the aggressor's side.
        if (trade | quote).any():
            cells.refuse(table.columns["type"], ~(trade | quote), "is an unknown row type")
            drop_rows(records, quote, Fate.QUOTE)
    return records


class BarClock(NamedTuple):
    length: int
    stamped_at_end: bool

    def __str__(self) -> str:
        end = "end" if self.stamped_at_end else "start"
        return f"{self.length / MICRO / 60:g} minutes, stamped at the {end}"


def daily_records(table: Table, cells: Cells) -> Records:
    records = _prices(table, cells)
    if (plain_close := _unadjusted_close(table)) is not None:
        # Only the close comes adjusted, so the other prices follow it.
        unadjusted = parse_numbers(cells, plain_close, lambda: table.decimal)
        for role in ("open", "high", "low"):
            records[role] *= records["close"] / np.where(unadjusted > 0, unadjusted, np.nan)
    # A day's price belongs to the date as written, whatever zone its midnight is in.
    records["stamp"] = table.stamps_as_written(cells).values // DAY * DAY
    return records


def _unadjusted_close(table: Table) -> int | None:
    """Find the unadjusted close's column, in a table that adjusts its close and not its open."""
    names, close = list(map(plain, table.header)), table.columns.get("close")
    if close is None or names[close] not in ADJUSTED:
        return None
    if table.options.unadjusted:
        raise InputError(
            f"{table.label}: its column {table.header[close]!r} is adjusted already, and "
            "`actions` would adjust it again. Give none, or name the unadjusted `columns`."
        )
    if "open" in table.columns and names[table.columns["open"]] not in NAMES["open"]:
        return None
    return next((names.index(n) for n in NAMES["close"] if n in names and n not in ADJUSTED), None)


def bar_records(table: Table, cells: Cells, clock: BarClock) -> Records:
    records = _prices(table, cells)
    records["stamp"] = table.stamps(cells) - (clock.length if clock.stamped_at_end else 0)
    records["length"], records["stamped_at_end"] = clock.length, clock.stamped_at_end
    return records


def settle_clock(table: Table) -> BarClock:
    """Find the bars' length from the steps between stamps, and which end of a bar is stamped."""
    tickers, steps, stamps, moved = [], [], [], []
    for ticker, cells in table.by_ticker(count=False):
        tickers.append(ticker)
        stamps.append(table.stamps(cells))
        steps.append(np.diff(np.unique(stamps[-1])))
        prices = _prices(table, cells)
        moved.append((prices["high"] > prices["low"]) | (abs(prices["open"] - prices["close"]) > 0))
        if sum(map(len, stamps)) > _ROWS_TO_JUDGE_BY:
            break
    if not stamps:
        return BarClock(0, False)
    gaps = np.concatenate(steps)
    lengths, counts = np.unique(gaps[gaps < DAY // 2], return_counts=True)
    options, label = table.options, table.label
    if options.bar_minutes:
        length = round(options.bar_minutes * 60) * MICRO
    elif len(lengths):
        # In a thin series most steps skip bars, so the shortest step that is common enough wins.
        length = int(lengths[counts >= 0.1 * counts.max()][0])
    else:
        raise InputError(f"{label}: has too few bars to show their length. Set `bar_minutes`.")
    side = options.stamp or _stamp_side(
        table, tickers[0], np.concatenate(stamps), np.concatenate(moved), length
    )
    if not side:
        raise InputError(
            f"{label}: is ambiguous: no bar shows whether its time is the bar's start or its end. "
            "Set `stamp: start` or `stamp: end` for the dataset, and check its `hours`."
        )
    return BarClock(length, side == "end")


def _stamp_side(
    table: Table, ticker: str, stamps: np.ndarray, moved: np.ndarray, length: int
) -> str | None:
    """Tell `start` from `end` by the bars at the session's edges. None if they do not show it."""
    days, which = np.unique(stamps // DAY, return_inverse=True)
    sessions = [table.options.schedule.session(to_date(day), ticker) for day in days]
    opens, closes = np.array(sessions)[which].T * MICRO
    clock = stamps % DAY
    at_open, at_close = clock == opens, clock == closes
    # Only a bar that starts at the open can move; one that ends there holds just the auction.
    if np.sum(at_open & moved) > 0.02 * len(days):
        return "start"
    if at_close.sum() > 0.5 * max(at_open.sum(), 0.5 * len(days)):
        return "end"
    if at_open.any():
        return "start"
    # The closing call has no trades, which shows in bars no longer than it.
    call = closes - CLOSING_CALL * MICRO
    if length <= CLOSING_CALL * MICRO and np.any(clock == call - length):
        return "end" if np.sum((clock == call) & moved) > 0.5 * len(days) else "start"
    return None


def _prices(table: Table, cells: Cells) -> Records:
    records = np.zeros(len(cells), dtype=BAR)
    for role in ("open", "high", "low"):
        records[role] = table.numbers(cells, role)
    records["close"] = table.numbers(cells, "close" if "close" in table.columns else "price")
    return records
