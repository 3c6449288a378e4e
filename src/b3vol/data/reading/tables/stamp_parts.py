"""Splitting written stamps into a date, a clock and a zone.

A cell's shape is its text with every digit turned to 0. Cells of one shape split at the same
places, so only the shapes are matched. That reads a file twice as fast as matching every cell.
"""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.lib.stride_tricks import sliding_window_view

from b3vol.common.arrays import Ints, Mask
from b3vol.data.reading.tables.cells import Words
from b3vol.data.reading.tables.strings import Bytes, are_digits, bytes_of, from_bytes

_STAMP = re.compile(
    rb"(?P<date>[^:]*?)(?:(?:^|,?\s+|T)(?P<hour>\d\d?)[:h](?P<minute>\d\d)"
    rb"(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,9}))?)?\s*(?P<half>[AaPp][Mm])?\s*"
    rb"(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?)?"
)
_NUMBERS, _WORDS = ("hour", "minute", "second", "fraction"), ("date", "half", "zone")
_ZERO = np.uint8(ord("0"))


class Parts(NamedTuple):
    """The parts of each stamp. `fraction` is in microseconds, and `half` is AM or PM.

    A cell that is not a stamp has neither a date nor a time.
    """

    timed: Mask
    hour: Ints
    minute: Ints
    second: Ints
    fraction: Ints
    date: Words
    half: Words
    zone: Words


def split_stamps(text: pa.Array) -> Parts:
    data, edges = bytes_of(text)
    shapes = Words.of(from_bytes(np.where(are_digits(data), _ZERO, data), edges))
    timed = np.zeros(len(text), dtype=bool)
    values = {name: np.zeros(len(text), np.int64) for name in _NUMBERS + _WORDS}
    texts: dict[str, dict[str, int]] = {name: {} for name in _WORDS}
    for shape, rows in shapes.groups():
        match = _STAMP.fullmatch(shape.encode())
        timed[rows] = bool(match and match["hour"])
        # The cells' bytes, with a row for each position and a column for each cell.
        grid = sliding_window_view(data, len(shape.encode()))[edges[rows]].T.copy()
        for name in values:
            part = grid[slice(*match.span(name))] if match else grid[:0]
            if name in _WORDS:
                values[name][rows] = _codes(part, texts[name])
            elif len(part):
                values[name][rows] = _number(part[:6], is_fraction=name == "fraction")
    words = {name: Words(list(texts[name]), values[name]) for name in _WORDS}
    return Parts(timed, **(values | words))  # type: ignore[arg-type]


def _number(digits: Bytes, is_fraction: bool) -> np.ndarray:
    value = np.zeros(digits.shape[1], np.int32)
    for position in digits:
        value = 10 * value + (position - _ZERO)
    return value * 10 ** (6 - len(digits)) if is_fraction else value


def _codes(grid: Bytes, known: dict[str, int]) -> Ints:
    """Number each cell's text, adding new ones to `known`. A run of equal cells is read once."""
    starts = np.flatnonzero(np.append(True, (grid[:, 1:] != grid[:, :-1]).any(axis=0)))
    firsts = [known.setdefault(cell.tobytes().decode(), len(known)) for cell in grid[:, starts].T]
    return np.repeat(firsts, np.diff(starts, append=grid.shape[1]))
