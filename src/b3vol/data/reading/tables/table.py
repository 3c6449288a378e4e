"""A sheet with known columns, and the conventions that its numbers and dates follow."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.common.threads import prefetched
from b3vol.data.reading.account import Account
from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options, Reading, Records
from b3vol.data.reading.tables.cells import TOTALS, Cells, Sheet, Words, is_missing, to_mask
from b3vol.data.reading.tables.conventions import Conventions
from b3vol.data.reading.tables.groups import text_columns
from b3vol.data.reading.tables.headers import VALUE_ROLES, plain
from b3vol.data.reading.tables.inventory import list_columns, list_other_lines, with_unnamed
from b3vol.data.reading.tables.numbers import decimal_evidence, parse_numbers, refuse_grouped_sizes
from b3vol.data.reading.tables.sole_ticker import sole_ticker
from b3vol.data.reading.tables.stamps import Stamps, date_order_evidence, in_timezone, parse_stamps
from b3vol.data.reading.tables.strings import starts_with_digit
from b3vol.errors import InputError

_NUMERIC = ("price", "close", "open", "high", "low", "quantity")
_METATRADER_COLUMNS = {"timemsc", "tickvolume", "volumereal", "tickvol", "realvolume"}
_METATRADER_DATE = re.compile(r"\d{4}\.\d\d\.\d\d")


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
        self.account = Account(self.label)
        self.form = (self.sheet.description, *map(plain, self.header))
        self._conventions = Conventions(self.options, self.form, self.account)
        self.header_row = self.first_row - 1
        self._only_chunk: list[Cells] = []

    @cached_property
    def decimal(self) -> str:
        roles = [role for role in _NUMERIC if role in self.columns] or ["variance", "return"]
        numeric = [self.columns[role] for role in roles if role in self.columns]
        usual = "," if self.brazilian else None
        found = self._conventions.settle(
            "decimal", lambda: decimal_evidence(self.chunks(), numeric, others=not usual), usual
        )
        return found or "."

    @cached_property
    def date_order(self) -> str:
        usual = "dmy" if self.brazilian else None
        found = self._conventions.settle(
            "date_order", lambda: date_order_evidence(self.chunks(), self.date_column), usual
        )
        return found or "dmy"

    @property
    def price_column(self) -> int:
        column = self.columns.get("close", self.columns.get("price"))
        if column is None:
            raise InputError(
                f"{self.label}: no column is known to hold {self.options.kind or 'its'} data. Name "
                "it with the `columns` setting, or check `kind`"
            )
        return column

    def column_or_price(self, role: str) -> int:
        """Return the role's column. Without one, a column named as a price holds those values."""
        if role in self.columns:
            return self.columns[role]
        return self.price_column

    def positions(self, *roles: str) -> dict[int, str]:
        """Return those of these roles that have a column, by its position."""
        return {self.columns[role]: role for role in roles if role in self.columns}

    def reading(
        self, layout: str, kind: str, rows: Iterator[tuple[str, Records]], used: Mapping[int, str]
    ) -> Reading:
        """Hand the table to ingestion. `used` has the role of each column that `rows` reads."""
        self.account.add("form", self.sheet.description, "inferred")
        self.list_columns(used)
        program = "MetaTrader" if self._is_metatraders() else ""
        return Reading(layout, kind, rows, self.account, self.form, stamps_the_start=program)

    def list_columns(self, used: Mapping[int, str]) -> None:
        below = self.sheet.head[self.first_row :]
        list_columns(self.account, with_unnamed(self.header, below), used)

    def _is_metatraders(self) -> bool:
        first = next(filter(any, self.sheet.head[self.first_row :]), [])
        dotted = any(map(_METATRADER_DATE.match, first[:2]))
        return dotted or not _METATRADER_COLUMNS.isdisjoint(self.form)

    def unexplained_text(self) -> dict[int, str]:
        """Name the columns of words that could be tickers, in a table without a ticker column."""
        found = text_columns(self.sheet.head[self.first_row :], len(self.header), self.columns)
        return {} if "ticker" in self.columns else {i: self.header[i] or str(i + 1) for i in found}

    def chunks(self, count: bool = False) -> Iterator[Cells]:
        """Yield the rows, less repeated headers and totals. `count` enters those in the account."""
        chunks = self._only_chunk or self.sheet.cells(self.first_row, len(self.header))
        column = self.date_column
        for number, (cells, following) in enumerate(pairwise(chain(chunks, [None]))):
            assert cells
            if not number and following is None:
                # Each convention looks at the rows in turn, so a small file is split only once.
                self._only_chunk = [cells]
            stamps = cells.columns[column]
            is_text = pa.types.is_string(stamps.type)
            if stamps.null_count or (is_text and not starts_with_digit(stamps).all()):
                # Files joined end to end repeat their header.
                repeated = to_mask(pc.equal(cells.text(column), self.header[column]))
                totals = self._totals(cells, is_last=following is None)
                if count:
                    self.account.skipped["totals_row"] += int((totals & ~repeated).sum())
                    self.account.skipped["repeated_header"] += int(repeated.sum())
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
            prices = [self.columns[role] for role in VALUE_ROLES if role in self.columns]
            totals[-1] |= all(is_missing(cells.columns[column])[-1] for column in prices)
        return totals & ~starts_with_digit(stamps)

    def wanted_rows(self) -> Iterator[tuple[Words, Cells]]:
        """Yield the wanted rows with their tickers, and enter all other lines in the account."""
        for cells in prefetched(self.chunks(count=True)):
            names, codes = self._tickers(cells)
            wanted = [self.options.wanted_as(name) or "" for name in names]
            if not all(wanted):
                for name, ticker, rows in zip(names, wanted, np.bincount(codes), strict=True):
                    if not ticker:
                        self.account.skip_ticker(name, int(rows))
                keep = Words(wanted, codes).map(bool)
                cells, codes = cells.where(keep), codes[keep]
            if len(cells):
                yield Words(wanted, codes), cells
        self._only_chunk = []
        list_other_lines(self.account, self.sheet, self.header_row)

    def by_ticker(self) -> Iterator[tuple[str, Cells]]:
        for tickers, cells in self.wanted_rows():
            yield from ((ticker, cells.take(rows)) for ticker, rows in tickers.groups())

    @cached_property
    def _sole_ticker(self) -> str:
        title = self.member.worksheet.title if self.member.worksheet else ""
        return sole_ticker(title, self.names, self.options, self.account)

    def _tickers(self, cells: Cells) -> Words:
        if "ticker" not in self.columns:
            return Words([self._sole_ticker], np.zeros(len(cells), np.int64))
        written = Words.of(cells.text(self.columns["ticker"]))
        # yfR's tickers lose Yahoo's suffix, like those of the other packages that download there.
        suffix = ".SA" if "refdate" in self.form else ""
        names = [name.strip().upper().removesuffix(suffix) for name in written.texts]
        tickers = Words(names, written.codes)
        if not all(names):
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
        if self.options.file_timezone:
            self.account.given("time zone", self.options.file_timezone, "file_timezone")
        elif zone or stamps.zoned.any():
            reason = "the header or the form of the times says so" if zone else ""
            self.account.add("time zone", zone or "as each time states", "inferred", reason)
        else:
            self.account.add("time zone", self.options.timezone, "assumed", "it is the market's")
        return in_timezone(stamps, self.options.timezone, zone)

    def _implied_zone(self, is_epoch: bool) -> str | None:
        """Return "UTC" if the stamps that name no zone are in it, and otherwise None."""
        stamp_names = f"{self.header[self.date_column]} {self.header[self.time_column]}".lower()
        if re.search(r"(?<![a-z])(utc|gmt)(?![a-z+-])", stamp_names):
            return "UTC"
        # MetaTrader counts its seconds from 1970 on the broker's wall clock.
        names = set(self.form)
        metatrader = names & _METATRADER_COLUMNS or {"last", "flags"} <= names
        return "UTC" if is_epoch and not metatrader else None

    def stamps_as_written(self, cells: Cells) -> Stamps:
        return parse_stamps(cells, self.date_column, self.time_column, self.date_order)
