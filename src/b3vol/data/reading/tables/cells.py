"""A run of table rows, column by column, that remembers its line numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Ints, Mask
from b3vol.errors import InputError

HEAD_ROWS = 200
MOST_COLUMNS = 500
TOTALS = r"(?i)^(sub-?|grand )?(total|totals|totais|soma|sum|m[eé]dia|average)\b"
_MISSING = ["", "-", "--", "na", "n/a", "nan", "null", "none", "nd", "n/d", "#n/a", "#n/d"]


@dataclass(frozen=True)
class Cells:
    label: str
    columns: list[pa.Array]
    lines: Ints

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, keep: Mask) -> "Cells":
        if keep.all():
            return self
        mask = pa.array(keep)
        return Cells(self.label, [column.filter(mask) for column in self.columns], self.lines[keep])

    def take(self, rows: Ints) -> "Cells":
        """The given rows, which are in order."""
        if len(rows) == len(self):
            return self
        return Cells(self.label, [column.take(rows) for column in self.columns], self.lines[rows])

    def refuse(self, column: int, bad: Mask, cause: str) -> None:
        """Stop at the first bad cell, if there is one."""
        if bad.any():
            row = int(np.argmax(bad))
            value = str(self.columns[column][row].as_py())[:60]
            raise InputError(f"{self.label}, line {self.lines[row]}: {value!r} {cause}")


class Sheet(Protocol):
    """One way to see a file as a table: a separator, or a worksheet."""

    description: str
    head: list[list[str]]

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        """The rows from `head[first_row]` on, blank ones left out. It may be called again."""


def to_mask(flags: pa.Array) -> Mask:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def is_missing(column: pa.Array) -> Mask:
    """Blank, or one of the ways to say that there is no value."""
    if not pa.types.is_string(column.type):
        return to_mask(column.is_null(nan_is_null=True))
    return to_mask(pc.is_in(pc.utf8_lower(column.fill_null("")), pa.array(_MISSING)))


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?\d[\d.,]*([eE][+-]?\d+)?", cell))


def check_width(label: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            f"{label}: has {columns} columns, beyond the limit of {MOST_COLUMNS}; export fewer"
        )
