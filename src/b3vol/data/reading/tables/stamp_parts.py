"""Splitting written stamps into a date, a clock and a zone.

Cells that have their digits in the same places split in the same way, so one cell of each such
shape is matched and the rest are cut in bulk, which reads a file three times as fast. A column of
many shapes is matched cell by cell.
"""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Ints, Mask
from b3vol.data.reading.tables.cells import Words
from b3vol.data.reading.tables.strings import Bytes, are_digits, bytes_of

_STAMP = (
    r"^(?P<date>[^:]*?)(?:(?:^|,?\s+|T)(?P<hour>\d\d?)[:h](?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,9}))?)?\s*(?P<half>[AaPp][Mm])?\s*"
    r"(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?)?$"
)
_ONE_STAMP = re.compile(_STAMP.encode())
_NUMBERS, _WORDS = ("hour", "minute", "second", "fraction"), ("date", "half", "zone")
_MOST_SHAPES = 24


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
    return in_bulk(text) or cell_by_cell(text)


def in_bulk(text: pa.Array) -> Parts | None:
    data, edges = bytes_of(text)
    count, lengths = len(text), np.diff(edges)
    timed, waiting = np.zeros(count, dtype=bool), np.arange(count)
    numbers = {name: np.zeros(count, np.int64) for name in _NUMBERS}
    codes = {name: np.zeros(count, np.int64) for name in _WORDS}
    texts: dict[str, dict[str, int]] = {name: {} for name in _WORDS}
    for _ in range(_MOST_SHAPES):
        if not len(waiting):
            words = {name: Words(list(texts[name]), codes[name]) for name in _WORDS}
            return Parts(timed, **numbers, **words)  # type: ignore[arg-type]
        sample = data[edges[waiting[0]] : edges[waiting[0] + 1]]
        if not len(sample) or not (match := _ONE_STAMP.match(sample.tobytes())):
            return None
        alike, grid = _of_that_shape(sample, data, edges[waiting], lengths[waiting])
        rows, waiting = waiting[alike], waiting[~alike]
        timed[rows] = match["hour"] is not None
        for name in _NUMBERS:
            numbers[name][rows] = _number(grid[slice(*match.span(name))], name == "fraction")
        for name in _WORDS:
            codes[name][rows] = _codes(grid[slice(*match.span(name))], texts[name])
    return None


def cell_by_cell(text: pa.Array) -> Parts:
    found = pc.extract_regex(text, _STAMP)
    names = [field.name for field in found.type]
    parts = {name: part.fill_null("") for name, part in zip(names, found.flatten(), strict=True)}
    timed = pc.not_equal(parts["hour"], "").to_numpy(zero_copy_only=False)
    parts["fraction"] = pc.utf8_slice_codeunits(pc.utf8_rpad(parts["fraction"], 6, "0"), 0, 6)
    numbers = {n: pc.utf8_lpad(parts[n], 1, "0").cast(pa.int64()).to_numpy() for n in _NUMBERS}
    words = {name: Words.of(parts[name]) for name in _WORDS}
    return Parts(timed, **numbers, **words)  # type: ignore[arg-type]


def _of_that_shape(sample: Bytes, data: Bytes, starts: Ints, lengths: Ints) -> tuple[Mask, Bytes]:
    """Mark the cells shaped like the sample, and return their bytes with a row per position."""
    alike = lengths == len(sample)
    windows = np.lib.stride_tricks.sliding_window_view(data, len(sample))
    grid = np.ascontiguousarray(windows[starts[alike]].T)
    digit = are_digits(sample)
    # Where the sample has a digit any digit fits, and elsewhere only the same byte.
    lowest = np.where(digit, np.uint8(ord("0")), sample)
    spread = np.where(digit, np.uint8(9), np.uint8(0))
    fits = (grid - lowest[:, None] <= spread[:, None]).all(axis=0)
    alike[alike] = fits
    return alike, grid if fits.all() else grid[:, fits]


def _number(digits: Bytes, is_fraction: bool) -> np.ndarray:
    digits = digits[:6]
    value = np.zeros(digits.shape[1], np.int32)
    for position in digits:
        value = 10 * value + (position - np.uint8(ord("0")))
    return value * 10 ** (6 - len(digits)) if is_fraction else value


def _codes(grid: Bytes, known: dict[str, int]) -> Ints:
    """Number each cell's text, adding new ones to `known`. A run of equal cells is read once."""
    starts = np.flatnonzero(np.append(True, (grid[:, 1:] != grid[:, :-1]).any(axis=0)))
    firsts = [known.setdefault(cell.tobytes().decode(), len(known)) for cell in grid[:, starts].T]
    return np.repeat(firsts, np.diff(starts, append=grid.shape[1]))
