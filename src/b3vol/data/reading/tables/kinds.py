"""A table with known columns as trades, bars, daily prices, returns or realized variances."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from b3vol.common.arrays import Ints
from b3vol.common.progress import progress
from b3vol.data.days import INTRADAY, MAIN_COLUMN, READY_MADE
from b3vol.data.reading.records import DAY, MICRO, Fate, Reading, Records, joined, to_date
from b3vol.data.reading.tables.adjustment import note_adjustment, plain_close
from b3vol.data.reading.tables.cells import Cells, Words
from b3vol.data.reading.tables.groups import MixedSeriesCheck
from b3vol.data.reading.tables.price_rows import bar_records, daily_records, trade_records
from b3vol.data.reading.tables.ready_made import (
    is_named_as_variances,
    measured_columns,
    measured_records,
)
from b3vol.data.reading.tables.table import Table
from b3vol.data.units import UNITS
from b3vol.errors import InputError

Rows = Iterator[tuple[str, Records]]
Builder = Callable[[Table, Cells], Records]


def read_table(layout: str, table: Table, kind: str | None = None) -> Reading:
    """Read a table as the `kind` of its layout, unless the settings or its rows give that."""
    if table.options.kind:
        kind = table.options.kind
        table.account.given("kind", kind, "kind")
    elif not kind and table.options.unit:
        kind = "variances" if set(table.options.unit) & set(UNITS["variances"]) else "returns"
        table.account.given("kind", kind, "unit")
    elif not kind:
        kind, reason = _kind(table)
        table.account.add("kind", kind, "inferred", reason)
    build, values = _builder(table, kind)
    used = table.positions("ticker", "date", "time") | values
    return table.reading(layout, kind, _rows(table, build, kind), used)


def _builder(table: Table, kind: str) -> tuple[Builder, dict[int, str]]:
    """Return the function that makes this kind's records, and the roles of the values it reads."""
    if kind in READY_MADE:
        columns = measured_columns(table, kind)
        used = {measured.column: name for name, measured in columns.items()}
        return partial(measured_records, columns=columns), used
    if kind == "trades":
        used = {table.column_or_price("price"): "price"} | table.positions("quantity", "type")
        if "TradeIndicator" in table.header:
            used[table.header.index("TradeIndicator")] = "status"
        return trade_records, used
    role = "close" if "close" in table.columns else "price"
    used = table.positions("open", "high", "low") | {table.price_column: role}
    if kind == "bars":
        used |= table.positions("trades")
    if kind == "daily" and len(used) > 1 and (column := plain_close(table)) is not None:
        used[column] = "plain close"
    return (daily_records if kind == "daily" else bar_records), used


def _rows(table: Table, build: Builder, kind: str) -> Rows:
    """Yield trades and bars as they are read, and daily rows once for each ticker, at the end."""
    mixed_series = MixedSeriesCheck(table.unexplained_text())
    daily: list[tuple[Words, Records, Ints]] = []
    for tickers, cells in progress(table.wanted_rows(), f"parts of {table.label}"):
        records = build(table, cells)
        mixed_series.add(cells, records["stamp"], records[MAIN_COLUMN[kind]])
        if kind in INTRADAY:
            for ticker, rows in tickers.groups():
                yield ticker, records if len(rows) == len(records) else records.take(rows)
        else:
            daily.append((tickers, records, cells.lines))
    mixed_series.conclude(table.label)
    if daily:
        tickers = Words.joined([words for words, _, _ in daily])
        records = joined([records for _, records, _ in daily])
        lines = np.concatenate([lines for _, _, lines in daily])
        daily.clear()
        for ticker, rows in tickers.groups():
            own = records.take(rows)
            if not (own["stamp"][1:] > own["stamp"][:-1]).all():
                _refuse_repeated_days(table, kind, ticker, own, lines[rows])
            yield ticker, own
    if kind in ("bars", "daily"):
        note_adjustment(table)


def _refuse_repeated_days(
    table: Table, kind: str, ticker: str, records: Records, lines: Ints
) -> None:
    """Refuse two values for one day."""
    values = records[MAIN_COLUMN[kind]]
    valid = records["fate"] == Fate.KEPT if kind in READY_MADE else values > 0
    rows = np.c_[records["stamp"] // DAY, lines, values][valid]
    day, line, value = rows[np.argsort(rows[:, 0], kind="stable")].T
    if not len(clashes := np.flatnonzero((np.diff(day) == 0) & (np.diff(value) != 0))):
        return
    at = clashes[0]
    where = f"{table.label}, lines {line[at]:.0f} and {line[at + 1]:.0f}"
    if kind in READY_MADE:
        raise InputError(f"{where}: {ticker} has two {kind} for {to_date(day[at])}; give one a day")
    advice = "If they are bars or trades, export their times too, and do not set `kind: daily`"
    if "ticker" not in table.columns:
        advice += "; if they are several tickers, name that column with `columns`"
    raise InputError(
        f"{where}: {ticker} has two prices for {to_date(day[at])}, in the ratio "
        f"{value[at + 1] / value[at]:.4g}, and no time of day tells them apart. {advice}; if two "
        "exports were joined, keep one"
    )


def _kind(table: Table) -> tuple[str, str]:
    """Tell the kind of data by the columns and the first rows' stamps, and give the reason."""
    columns, given = table.columns, table.options.columns.keys()
    has_price = bool(columns.keys() & {"price", "close"})
    for role, kind in (("variance", "variances"), ("return", "returns")):
        if role in given or (role in columns and not has_price):
            return kind, f"it has the column {table.header[columns[role]]!r}"
    cells = next(table.chunks(), None)
    if cells is None:
        return "trades", "it has no rows"
    stamps, timed, *_ = table.stamps_as_written(cells)
    moments, days = np.unique(stamps), np.unique(stamps // DAY)
    # A daily file may carry a constant time, which daylight saving can shift.
    once_a_day = len(moments) == len(days) > 2 and len(np.unique(moments % DAY)) <= 2
    if not timed.any() or not np.any(moments % DAY) or once_a_day:
        if is_named_as_variances(table):
            return "variances", "its name says so, and its values are of that size"
        return "daily", "no time of day tells its rows apart"
    if columns.keys() & {"open", "close"}:
        return "bars", "it has times of day, and an open or a close"
    on_the_minute = not np.any(stamps % (60 * MICRO)) and len(moments) > 2
    single = len(moments) == len(stamps) or "ticker" in columns
    if on_the_minute and single and "quantity" not in columns:
        return "bars", "it has one price on each whole minute, and no quantity"
    return "trades", "it has times of day and a single price in each row"
