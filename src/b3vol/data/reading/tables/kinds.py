"""A table with known columns as trades, bars or daily prices."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from b3vol.data.reading.records import DAY, MICRO, Reading, Records, to_date
from b3vol.data.reading.tables.cells import Cells
from b3vol.data.reading.tables.groups import MixedSeriesCheck
from b3vol.data.reading.tables.price_rows import (
    bar_records,
    daily_records,
    settle_clock,
    trade_records,
)
from b3vol.data.reading.tables.table import Table
from b3vol.errors import InputError

Rows = Iterator[tuple[str, Records]]


def read_table(layout: str, table: Table, kind: str | None = None) -> Reading:
    kind = table.options.kind or kind or _kind(table)
    more = {}
    build: Callable[[Table, Cells], Records] = trade_records
    if kind == "daily":
        build = daily_records
    elif kind == "bars":
        clock = settle_clock(table)
        build = partial(bar_records, clock=clock)
        more["bars"] = str(clock)
    rows = _rows(table, build, kind)
    return Reading(layout, kind, rows, table.skipped, lambda: table.details() | more, table.notes)


def _rows(table: Table, build: Callable[[Table, Cells], Records], kind: str) -> Rows:
    mixed_series = MixedSeriesCheck(table.unexplained_text())
    days: dict[str, list[np.ndarray]] = defaultdict(list)
    for ticker, cells in table.by_ticker():
        records = build(table, cells)
        prices = records["price" if kind == "trades" else "close"]
        mixed_series.add(cells, records["stamp"], prices)
        if kind == "daily":
            days[ticker].append(np.c_[records["stamp"] // DAY, cells.lines, prices][prices > 0])
        yield ticker, records
    mixed_series.conclude(table.label)
    for ticker, parts in days.items():
        _refuse_repeated_days(table, ticker, np.concatenate(parts))


def _refuse_repeated_days(table: Table, ticker: str, rows: np.ndarray) -> None:
    """Refuse two closes for one day. `rows` hold the day, the line and the close."""
    day, line, close = rows[np.argsort(rows[:, 0], kind="stable")].T
    if len(clashes := np.flatnonzero((np.diff(day) == 0) & (np.diff(close) != 0))):
        at = clashes[0]
        advice = "If they are bars or trades, export their times too, and do not set `kind: daily`"
        if "ticker" not in table.columns:
            advice += "; if they are several tickers, name that column with `columns`"
        raise InputError(
            f"{table.label}, lines {line[at]:.0f} and {line[at + 1]:.0f}: {ticker} has two prices "
            f"for {to_date(day[at])}, and no time of day tells them apart. {advice}"
        )


def _kind(table: Table) -> str:
    """Tell trades, bars and daily prices apart, by the columns and the first rows' stamps."""
    cells = next(table.chunks(), None)
    if cells is None:
        return "trades"
    stamps, timed, *_ = table.stamps_as_written(cells)
    moments, days = np.unique(stamps), np.unique(stamps // DAY)
    # A daily file may carry a constant time, which daylight saving can shift.
    once_a_day = len(moments) == len(days) > 2 and len(np.unique(moments % DAY)) <= 2
    if not timed.any() or not np.any(moments % DAY) or once_a_day:
        return "daily"
    if table.columns.keys() & {"open", "close"}:
        return "bars"
    on_the_minute = not np.any(stamps % (60 * MICRO)) and len(moments) > 2
    single = len(moments) == len(stamps) or "ticker" in table.columns
    return "bars" if on_the_minute and single and "quantity" not in table.columns else "trades"
