"""Any table whose header names a time and a price, or a time and tickers."""

import re

from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options, Reading
from b3vol.data.reading.tables import wide
from b3vol.data.reading.tables.cells import Sheet
from b3vol.data.reading.tables.groups import text_columns, ticker_column
from b3vol.data.reading.tables.headers import full_header, roles
from b3vol.data.reading.tables.kinds import read_table
from b3vol.data.reading.tables.sheets import headers
from b3vol.data.reading.tables.table import Table
from b3vol.data.tickers import same_ticker


def recognise(member: Member, options: Options) -> Reading | None:
    wanted = [*options.tickers, options.ticker] if options.ticker else options.tickers
    for sheet, row, _ in headers(member):
        below = [cells for cells in sheet.head[row + 1 :] if any(cells)]
        if below and (series := wide.series_in_two_rows(member.label, sheet.head[row], below[0])):
            first, header = _under_two_rows(sheet, row, sheet.head.index(below[0], row + 1))
            return _wide(member, wide.LongSheet(sheet, header, {"time": 0}, series), first, options)
        header = full_header(sheet.head[row], below)
        columns = roles(header, options.columns)
        if not (stamps := {role: i for role, i in columns.items() if role in ("date", "time")}):
            continue
        if len(header) == len(sheet.head[row]) and sheet.head[row][0]:
            header = sheet.head[row]
        if not ("ticker" in columns or options.columns.keys() & {"price", "close"}):
            series = wide.series_in_header(member.label, header, wanted)
            asked_for = any(same_ticker(name, ticker) for name in series for ticker in wanted)
            # A price that is no ticker's own makes it an ordinary table, unless one is asked for.
            shared = {columns.get("price"), columns.get("close")} - {None}
            shared -= {column for own in series.values() for column in own.values()}
            if series and (asked_for or not shared):
                long = wide.LongSheet(sheet, header, stamps, series)
                return _wide(member, long, row + 1, options)
        if columns.keys() & {"price", "close"}:
            found = ticker_column(text_columns(below, len(header), columns), wanted)
            if found is not None:
                columns.setdefault("ticker", found)
            table = Table(member, sheet, row + 1, header, columns, options)
            return read_table("table", table)
    return None


def _under_two_rows(sheet: Sheet, upper: int, lower: int) -> tuple[int, list[str]]:
    """Return the first row of data under a header of two rows, and the columns' names."""
    above, below = sheet.head[upper], sheet.head[lower]
    names = wide.spread(above if roles(above[1:], {}) else below, max(len(above), len(below)))
    first = lower + 1
    # A third row may name the column of dates, and hold nothing else.
    for number, cells in enumerate(sheet.head[first : first + 3], first):
        if cells and cells[0].isalpha() and not any(cells[1:]):
            first = number + 1
    return first, ["the first column", *names[1:]]


def _wide(member: Member, long: wide.LongSheet, first_row: int, options: Options) -> Reading:
    header, stamps, series = long.wide_header, long.stamps, long.series
    names = ["(in the header)", *(header[column] for column in stamps.values())]
    shown = next((c for t, c in series.items() if options.wanted_as(t)), {})
    names += [header[shown[role]] if role in shown else role for role in long.values]
    table = Table(member, long, first_row, names, long.columns, options)
    used = {column for columns in (stamps, *series.values()) for column in columns.values()}
    unread = [
        n for i, n in enumerate(header) if i not in used and re.fullmatch(r"[A-Z^][A-Z\d.=]+", n)
    ]
    if unread and not options.tickers:
        table.notes.append(f"the columns {', '.join(unread[:5])} are read only if named as tickers")
    return read_table("table with a column per ticker", table)
