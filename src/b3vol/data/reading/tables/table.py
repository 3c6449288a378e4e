"""A sheet with known columns, and the conventions that its numbers and dates follow."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.data.reading.records import Options
from b3vol.data.reading.tables.cells import TOTALS, Cells, Sheet, is_missing, to_mask
from b3vol.data.reading.tables.groups import text_columns
from b3vol.data.reading.tables.headers import plain
from b3vol.data.reading.tables.numbers import parse_numbers, refuse_grouped_sizes, settle_decimal
from b3vol.data.reading.tables.stamps import StampColumns, parse_stamps, settle_date_order
from b3vol.data.reading.tables.strings import are_digits, end_bytes

_NUMERIC = ("price", "close", "open", "high", "low", "quantity")


class Table:
    """`first_row` indexes the sheet's head. `names` are the member's and the file's.

    A `brazilian` layout is known to use decimal commas and day-first dates where rows are silent.
    """

    def __init__(
        self,
        sheet: Sheet,
        first_row: int,
        header: list[str],
        columns: dict[str, int],
        options: Options,
        names: tuple[str, ...],
        brazilian: bool = False,
    ) -> None:
        self.sheet, self.first_row, self.columns = sheet, first_row, columns
        self.options, self.names, self.brazilian = options, names, brazilian
        self.header = header[
            : 1 + max(i for i, name in enumerate(header) if name or i in columns.values())
        ]
        self.stamp_columns = StampColumns(columns.get("date"), columns.get("time"))
        self.skipped: Counter[str] = Counter()
        self.notes: list[str] = []

    @cached_property
    def decimal(self) -> str:
        numeric = [self.columns[role] for role in _NUMERIC if role in self.columns]
        return self.options.decimal or settle_decimal(
            self.chunks, numeric, "," if self.brazilian else None
        )

    @cached_property
    def date_order(self) -> str:
        return self.options.date_order or settle_date_order(
            self.chunks, self.stamp_columns, "dmy" if self.brazilian else None
        )

    @cached_property
    def file_timezone(self) -> str | None:
        names = " ".join(
            self.header[self.columns[r]] for r in self.columns.keys() & {"date", "time"}
        )
        in_utc = re.search(r"(?<![a-z])(utc|gmt)(?![a-z+-])", names.lower())
        return self.options.file_timezone or ("UTC" if in_utc else None)

    def details(self) -> dict[str, str]:
        names = {role: " ".join(self.header[i].split()) for role, i in self.columns.items()}
        used = ", ".join(f"{role}={name}" for role, name in names.items())
        return {"form": f"{self.sheet.description}; decimal mark {self.decimal!r}", "columns": used}

    def unexplained_text(self) -> dict[int, str]:
        """The columns of words that could be tickers, in a table that has none."""
        free = [i for i in range(len(self.header)) if i not in self.columns.values()]
        found = text_columns(self.sheet.head[self.first_row :], free)
        return {} if "ticker" in self.columns else {i: self.header[i] or str(i + 1) for i in found}

    def chunks(self, count: bool = False) -> Iterator[Cells]:
        """Without repeated headers and totals. With `count`, the totals are added to `skipped`."""
        chunks = self.sheet.cells(self.first_row, len(self.header))
        for cells, following in pairwise(chain(chunks, [None])):
            assert cells
            stamps = cells.columns[self.stamp_columns.dated]
            if stamps.null_count or (
                pa.types.is_string(stamps.type) and not are_digits(end_bytes(stamps)[0]).all()
            ):
                # Files joined end to end repeat their header.
                text = stamps.cast(pa.string()).fill_null("")
                repeated = to_mask(pc.equal(text, self.header[self.stamp_columns.dated]))
                totals = self._totals(cells, text, following is None)
                self.skipped["totals_row"] += int(totals.sum()) * count
                cells = cells.where(~(repeated | totals))
            if len(cells):
                yield cells

    def _totals(self, cells: Cells, stamps: pa.Array, is_last: bool) -> Mask:
        """Rows with no date that say so. The very last one need not, if it has no price either."""
        texts = [column for column in cells.columns if pa.types.is_string(column.type)]
        labelled = np.zeros(len(cells), dtype=bool)
        for column in texts:
            labelled |= to_mask(pc.match_substring_regex(column, TOTALS))
        if is_last:
            prices = (
                cells.columns[self.columns[r]] for r in ("price", "close") if r in self.columns
            )
            labelled[-1] |= not stamps[-1].as_py() and all(is_missing(p[-1:])[0] for p in prices)
        return labelled & ~are_digits(end_bytes(stamps)[0])

    def by_ticker(self, count: bool = True) -> Iterator[tuple[str, Cells]]:
        """The rows of the wanted tickers. With `count`, the others are added to `skipped`."""
        for cells in self.chunks(count):
            names, codes = self._tickers(cells)
            groups: dict[str | None, list[int]] = {}
            for code, name in enumerate(names):
                groups.setdefault(self.options.wanted_as(name), []).append(code)
            if len(groups) == 1:
                rows = [np.arange(len(cells))]
            else:
                group_of = np.empty(len(names), np.int64)
                for group, its_codes in enumerate(groups.values()):
                    group_of[its_codes] = group
                order = np.argsort(group_of[codes], kind="stable")
                rows = np.split(order, np.cumsum(np.bincount(group_of[codes]))[:-1])
            for ticker, its_rows in zip(groups, rows, strict=True):
                if ticker:
                    yield ticker, cells.take(its_rows)
                elif count:
                    self.skipped["other_ticker"] += len(its_rows)

    def _tickers(self, cells: Cells) -> tuple[list[str], Ints]:
        if "ticker" not in self.columns:
            return [self.options.sole_ticker(cells.label, *self.names)], np.zeros(
                len(cells), np.int64
            )
        column = self.columns["ticker"]
        encoded = cells.columns[column].cast(pa.string()).fill_null("").dictionary_encode()
        names = [name.strip().upper() for name in encoded.dictionary.to_pylist()]
        codes = encoded.indices.to_numpy()
        cells.refuse(column, np.array([not name for name in names])[codes], "is not a ticker")
        return names, codes

    def numbers(self, cells: Cells, role: str, absent: float = np.nan) -> Floats:
        if role not in self.columns:
            return np.full(len(cells), absent)
        if role == "quantity" and not self.options.decimal:
            refuse_grouped_sizes(cells, self.columns[role], lambda: self.decimal)
        return parse_numbers(cells, self.columns[role], lambda: self.decimal)

    def stamps(self, cells: Cells) -> Ints:
        # MetaTrader counts its seconds from 1970 on the broker's wall clock.
        names = set(map(plain, self.header))
        on_wall_clock = (
            names & {"timemsc", "tickvolume", "volumereal"} or {"last", "flags"} <= names
        )
        epochs = self.options.timezone if on_wall_clock else "UTC"
        zones = self.options.timezone, self.file_timezone, epochs
        stamps, timed = parse_stamps(cells, self.stamp_columns, self.date_order, *zones)
        cells.refuse(self.stamp_columns.dated, ~timed, "has no time of day")
        return stamps

    def stamps_as_written(self, cells: Cells) -> tuple[Ints, Mask]:
        return parse_stamps(cells, self.stamp_columns, self.date_order)
