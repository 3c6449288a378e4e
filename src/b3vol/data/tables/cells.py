"""A run of table rows, column by column, that remembers its line numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pyarrow as pa

from b3vol.arrays import Ints, Mask
from b3vol.errors import InputError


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
