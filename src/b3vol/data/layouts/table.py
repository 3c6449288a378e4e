"""Any table with a time and a price: trades, bars or daily prices."""

import re

import numpy as np

from b3vol.data.archives import Member
from b3vol.data.records import DAY, MICRO, Options, Reading
from b3vol.data.tables.bars import bar_records, daily_records, settle_clock
from b3vol.data.tables.headers import plain, roles
from b3vol.data.tables.sheets import headers
from b3vol.data.tables.table import Table
from b3vol.data.tables.trades import trade_records

_FRACTIONAL = re.compile(r"\d[\d.,]*[.,]\d+")


def recognise(member: Member, file_name: str, options: Options) -> Reading | None:
    # A title row may name a date, so every header that names a price comes before any guess.
    for guessing in (False, True):
        for sheet, row, _ in headers(member):
            header = sheet.head[row]
            columns = roles(header, options.columns)
            if not columns.keys() & {"date", "time"}:
                continue
            if guessing:
                columns |= _unnamed_price(header, sheet.head[row + 1 :], columns, options)
            if columns.keys() & {"price", "close"}:
                table = Table(sheet, row + 1, header, columns, options, (member.name, file_name))
                return read_table("table", table, member.label)
    return None


def read_table(layout: str, table: Table, label: str, kind: str | None = None) -> Reading:
    kind, details = kind or table.options.kind or _kind(table), table.details()
    if kind == "trades":
        rows = ((ticker, trade_records(table, cells)) for ticker, cells in table.by_ticker())
    elif kind == "daily":
        rows = ((ticker, daily_records(table, cells)) for ticker, cells in table.by_ticker())
    else:
        clock = settle_clock(table, label)
        details["bars"] = str(clock)
        rows = ((ticker, bar_records(table, cells, clock)) for ticker, cells in table.by_ticker())
    return Reading(layout, kind, rows, table.skipped, details)


def _kind(table: Table) -> str:
    cells = next(table.chunks(), None)
    if cells is None:
        return "trades"
    stamps, timed = table.stamps_as_written(cells)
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


def _unnamed_price(
    header: list[str], rows: list[list[str]], columns: dict[str, int], options: Options
) -> dict[str, int]:
    """A column headed by the series' own name, if it is the only one that can be a price."""
    free = [i for i, name in enumerate(header) if name and i not in columns.values()]
    tickers = {plain(ticker) for ticker in (*options.tickers, options.ticker or "")}
    named = [i for i in free if plain(header[i]) in tickers]
    fractional = [i for i in free if any(i < len(r) and _FRACTIONAL.fullmatch(r[i]) for r in rows)]
    found = fractional if len(fractional) == 1 else named if len(options.tickers) <= 1 else []
    return (
        {"price": found[0]}
        if len(found) == 1 and plain(header[found[0]]) not in ("bid", "ask")
        else {}
    )
