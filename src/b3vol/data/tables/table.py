"""A sheet with known columns, and the conventions that its numbers and dates follow."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.arrays import Floats, Ints, Mask
from b3vol.data.records import Options
from b3vol.data.tables.cells import Cells, Sheet, to_mask
from b3vol.data.tables.numbers import parse_numbers, refuse_grouped_sizes, settle_decimal
from b3vol.data.tables.stamps import StampColumns, parse_stamps, settle_date_order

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
        used = ", ".join(f"{role}={self.header[column]}" for role, column in self.columns.items())
        return {"form": f"{self.sheet.description}; decimal mark {self.decimal!r}", "columns": used}

    def chunks(self) -> Iterator[Cells]:
        column = self.stamp_columns.dated
        for cells in self.sheet.cells(self.first_row, len(self.header)):
            # Files joined end to end repeat their header.
            repeated = pc.equal(cells.columns[column].cast(pa.string()), self.header[column])
            if len(cells := cells.where(~to_mask(repeated))):
                yield cells

    def by_ticker(self, count: bool = True) -> Iterator[tuple[str, Cells]]:
        """The rows of the wanted tickers. With `count`, the others are added to `skipped`."""
        wanted = {ticker.upper(): ticker for ticker in self.options.tickers}
        for cells in self.chunks():
            names, codes = self._tickers(cells)
            order = np.argsort(codes, kind="stable")
            groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
            for name, rows in zip(names, groups, strict=True):
                if not wanted or name.upper() in wanted:
                    yield wanted.get(name.upper(), name), cells.take(rows)
                elif count:
                    self.skipped["other_ticker"] += len(rows)

    def _tickers(self, cells: Cells) -> tuple[list[str], Ints]:
        if "ticker" not in self.columns:
            return [self.options.sole_ticker(cells.label, *self.names)], np.zeros(
                len(cells), np.int64
            )
        text = pc.utf8_upper(self.text(cells, "ticker"))
        cells.refuse(self.columns["ticker"], to_mask(pc.equal(text, "")), "is not a ticker")
        encoded = text.dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()

    def text(self, cells: Cells, role: str) -> pa.Array:
        return pc.utf8_trim_whitespace(
            cells.columns[self.columns[role]].cast(pa.string()).fill_null("")
        )

    def numbers(self, cells: Cells, role: str, absent: float = np.nan) -> Floats:
        if role not in self.columns:
            return np.full(len(cells), absent)
        if role == "quantity" and not self.options.decimal:
            refuse_grouped_sizes(cells, self.columns[role], self.decimal)
        return parse_numbers(cells, self.columns[role], self.decimal)

    def stamps(self, cells: Cells) -> Ints:
        zones = self.options.timezone, self.file_timezone
        stamps, timed = parse_stamps(cells, self.stamp_columns, self.date_order, *zones)
        cells.refuse(self.stamp_columns.dated, ~timed, "has no time of day")
        return stamps

    def stamps_as_written(self, cells: Cells) -> tuple[Ints, Mask]:
        return parse_stamps(cells, self.stamp_columns, self.date_order, None, None)
