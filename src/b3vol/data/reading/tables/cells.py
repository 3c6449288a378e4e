"""A chunk of a table's rows, stored by column, with the line number of each row."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Ints, Mask
from b3vol.errors import InputError

HEAD_ROWS = 200
MOST_COLUMNS = 500
TOTALS = r"(?i)^(sub-?|grand )?(total|totals|totais|soma|sum|m[eé]dia|average)\b"
_MISSING = ["", "-", "--", "na", "n/a", "nan", "null", "none", "nd", "n/d", "#n/a", "#n/d"]
_MISSING += ["#n/a n/a", "#n/a field not applicable", "#n/a invalid security"]  # Bloomberg's.


@dataclass(frozen=True)
class Cells:
    label: str
    columns: list[pa.Array]
    lines: Ints

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, keep: Mask) -> "Cells":
        return self.take(np.flatnonzero(keep))

    def take(self, rows: Ints) -> "Cells":
        """Keep the given rows, which must be in order."""
        if len(rows) == len(self):
            return self
        return Cells(self.label, [column.take(rows) for column in self.columns], self.lines[rows])

    def text(self, column: int) -> pa.Array:
        """Return a column of any type as text, blank where it has no value."""
        return self.columns[column].cast(pa.string()).fill_null("")

    def refuse(self, column: int, bad: Mask, cause: str) -> None:
        """Stop at the first bad cell, if there is one."""
        if bad.any():
            raise InputError(self.complaint(column, bad, cause))

    def complaint(self, column: int, bad: Mask, cause: str) -> str:
        row = int(np.argmax(bad))
        value = str(self.columns[column][row].as_py())[:60]
        return f"{self.label}, line {self.lines[row]}: {value!r} {cause}"


class Words(NamedTuple):
    """A column of few distinct texts: row i holds `texts[codes[i]]`."""

    texts: list[str]
    codes: Ints

    @classmethod
    def of(cls, text: pa.Array) -> "Words":
        encoded = text.dictionary_encode()
        return cls(encoded.dictionary.to_pylist(), encoded.indices.to_numpy())

    @classmethod
    def joined(cls, parts: Sequence["Words"]) -> "Words":
        """Put the parts' rows one after another, with one code for each distinct text."""
        known: dict[str, int] = {}
        codes = [part.map(lambda text: known.setdefault(text, len(known))) for part in parts]
        return cls(list(known), np.concatenate(codes, dtype=np.int32))

    def map(self, convert: Callable[[str], Any]) -> np.ndarray:
        """Return a value for each row, converting each distinct text only once."""
        return np.array([convert(text) for text in self.texts])[self.codes]

    def groups(self) -> Iterator[tuple[str, Ints]]:
        """Yield each text that some row holds, with those rows. Equal texts make one group."""
        if len(self.texts) == 1:
            yield self.texts[0], np.arange(len(self.codes))
            return
        distinct, codes = Words.joined([self])
        # NumPy sorts the narrowest integers by radix, which is several times quicker.
        order = np.argsort(codes.astype(np.min_scalar_type(len(distinct))), kind="stable")
        edges = pairwise([0, *np.bincount(codes).cumsum().tolist()])
        for text, (start, end) in zip(distinct, edges, strict=False):
            if start < end:
                yield text, order[start:end]


class Sheet(Protocol):
    """A file as a table: text under one separator, or a worksheet. `head` is its first rows.

    `comments` has the numbers of the lines that `cells` has passed over as comments.
    """

    description: str
    head: list[list[str]]
    comments: set[int]

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        """Yield the rows from `head[first_row]` on, without blank ones. It may be called again."""


def to_mask(flags: pa.Array) -> Mask:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def is_missing(column: pa.Array) -> Mask:
    """Mark the cells that are blank, or say in words that there is no value."""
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
