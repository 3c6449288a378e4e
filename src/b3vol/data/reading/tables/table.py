"""A sheet with known columns, and the conventions that its numbers and dates follow."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options
from b3vol.data.reading.tables.cells import TOTALS, Cells, Sheet, Words, is_missing, to_mask
from b3vol.data.reading.tables.groups import text_columns
from b3vol.data.reading.tables.headers import plain
from b3vol.data.reading.tables.numbers import parse_numbers, refuse_grouped_sizes, settle_decimal
from b3vol.data.reading.tables.stamps import Stamps, in_timezone, parse_stamps, settle_date_order
from b3vol.data.reading.tables.strings import starts_with_digit

_NUMERIC = ("price", "close", "open", "high", "low", "quantity")


@dataclass
class Table:
    """The rows of a sheet from `head[first_row]` on, with `columns` giving each role's position.

    A `brazilian` layout has decimal commas and day-first dates, unless its rows show otherwise.
    """

    member: Member
    sheet: Sheet
    first_row: int
    header: list[str]
    columns: dict[str, int]
    options: Options
    brazilian: bool = False

    def __post_init__(self) -> None:
        self.label = self.member.label
        self.names = [self.member.name, self.member.file_name]  # These may tell the ticker.
        last = max(i for i, name in enumerate(self.header) if name or i in self.columns.values())
        self.header = self.header[: last + 1]
        # One column may hold both the date and the time.
        when = [self.columns[role] for role in ("date", "time") if role in self.columns]
        self.date_column, self.time_column = when[0], when[-1]
        self.skipped: Counter[str] = Counter()
        self.notes: list[str] = []

    @cached_property
    def decimal(self) -> str:
        numeric = [self.columns[role] for role in _NUMERIC if role in self.columns]
        usual = "," if self.brazilian else None
        return self.options.decimal or settle_decimal(self.chunks(), numeric, usual)

    @cached_property
    def date_order(self) -> str:
        usual = "dmy" if self.brazilian else None
        return self.options.date_order or settle_date_order(self.chunks(), self.date_column, usual)

    def details(self) -> dict[str, str]:
        names = {role: " ".join(self.header[i].split()) for role, i in self.columns.items()}
        used = ", ".join(f"{role}={name}" for role, name in names.items())
        return {"form": f"{self.sheet.description}; decimal mark {self.decimal!r}", "columns": used}

    def unexplained_text(self) -> dict[int, str]:
        """Name the columns of words that could be tickers, in a table without a ticker column."""
        found = text_columns(self.sheet.head[self.first_row :], len(self.header), self.columns)
        return {} if "ticker" in self.columns else {i: self.header[i] or str(i + 1) for i in found}

    def chunks(self, count: bool = False) -> Iterator[Cells]:
        """Yield the rows, less repeated headers and totals. `count` adds totals to `skipped`."""
        chunks = self.sheet.cells(self.first_row, len(self.header))
        column = self.date_column
        for cells, following in pairwise(chain(chunks, [None])):
            assert cells
            stamps = cells.columns[column]
            is_text = pa.types.is_string(stamps.type)
            if stamps.null_count or (is_text and not starts_with_digit(stamps).all()):
                # Files joined end to end repeat their header.
                repeated = to_mask(pc.equal(cells.text(column), self.header[column]))
                totals = self._totals(cells, is_last=following is None)
                if count:
                    self.skipped["totals_row"] += int(totals.sum())
                cells = cells.where(~(repeated | totals))
            if len(cells):
                yield cells

    def _totals(self, cells: Cells, is_last: bool) -> Mask:
        """Mark undated rows labelled as totals, and a last row with neither date nor price."""
        stamps = cells.text(self.date_column)
        totals = np.zeros(len(cells), dtype=bool)
        for column in cells.columns:
            if pa.types.is_string(column.type):
                totals |= to_mask(pc.match_substring_regex(column, TOTALS))
        if is_last and not stamps[-1].as_py():
            prices = [self.columns[role] for role in ("price", "close") if role in self.columns]
            totals[-1] |= all(is_missing(cells.columns[column])[-1] for column in prices)
        return totals & ~starts_with_digit(stamps)

    def by_ticker(self, count: bool = True) -> Iterator[tuple[str, Cells]]:
        """Yield the rows of each wanted ticker. `count` adds the other rows to `skipped`."""
        for cells in self.chunks(count):
            names, codes = self._tickers(cells)
            # Several spellings may stand for one ticker, and all the unwanted ones for "".
            tickers = Words.of(pa.array([self.options.wanted_as(name) or "" for name in names]))
            for ticker, rows in Words(tickers.texts, tickers.codes[codes]).groups():
                if ticker:
                    yield ticker, cells.take(rows)
                elif count:
                    self.skipped["other_ticker"] += len(rows)

    def _tickers(self, cells: Cells) -> Words:
        if "ticker" not in self.columns:
            ticker = self.options.sole_ticker(cells.label, *self.names)
            return Words([ticker], np.zeros(len(cells), np.int64))
        written = Words.of(cells.text(self.columns["ticker"]))
        tickers = Words([name.strip().upper() for name in written.texts], written.codes)
        cells.refuse(self.columns["ticker"], ~tickers.map(bool), "is not a ticker")
        return tickers

    def numbers(self, cells: Cells, role: str, absent: float = np.nan) -> Floats:
        if role not in self.columns:
            return np.full(len(cells), absent)
        if role == "quantity" and not self.options.decimal:
            refuse_grouped_sizes(cells, self.columns[role], lambda: self.decimal)
        return parse_numbers(cells, self.columns[role], lambda: self.decimal)

    def stamps(self, cells: Cells) -> Ints:
        """Read the stamps on the market's wall clock. Each must have a time of day."""
        stamps = self.stamps_as_written(cells)
        cells.refuse(self.date_column, ~stamps.timed, "has no time of day")
        zone = self.options.file_timezone or self._implied_zone(stamps.is_epoch)
        return in_timezone(stamps, self.options.timezone, zone)

    def _implied_zone(self, is_epoch: bool) -> str | None:
        """Return "UTC" if the stamps that name no zone are in it, and otherwise None."""
        stamp_names = f"{self.header[self.date_column]} {self.header[self.time_column]}".lower()
        if re.search(r"(?<![a-z])(utc|gmt)(?![a-z+-])", stamp_names):
            return "UTC"
        # MetaTrader counts its seconds from 1970 on the broker's wall clock.
        names = set(map(plain, self.header))
        metatrader = names & {"timemsc", "tickvolume", "volumereal"} or {"last", "flags"} <= names
        return "UTC" if is_epoch and not metatrader else None

    def stamps_as_written(self, cells: Cells) -> Stamps:
        return parse_stamps(cells, self.date_column, self.time_column, self.date_order)
