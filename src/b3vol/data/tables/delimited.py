"""Delimited text as a sheet."""

import csv
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.arrays import Ints
from b3vol.data.archives import Member
from b3vol.data.encoding import decode
from b3vol.data.lines import first_lines, line_blocks
from b3vol.data.tables.cells import Cells, to_mask
from b3vol.errors import InputError

SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars", " ": "spaces"}
_PADDING = " \t\r\xa0\ufeff\u200b"
_LONGEST_QUOTE = 100
_WIDEST = 500


def delimited_sheets(member: Member) -> Iterator["DelimitedSheet"]:
    lines = first_lines(member)
    for separator in SEPARATORS:
        yield DelimitedSheet(member, separator, lines)


class DelimitedSheet:
    def __init__(self, member: Member, separator: str, lines: list[str]) -> None:
        self.member, self.separator = member, separator
        self.description = f"text separated by {SEPARATORS[separator]}"
        self.head = [
            [cell.strip(_PADDING) for cell in self._split(line)[:_WIDEST]] for line in lines
        ]

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        lines_read = 0
        for text in self._blocks():
            lines = pc.split_pattern(pa.array([text[:-1]]), "\n").flatten()
            numbers = lines_read + 1 + np.arange(len(lines))
            lines_read += len(lines)
            if '"' in text:
                lines = _join_quoted_breaks(lines)
            bare = pc.utf8_trim(lines, _PADDING + self.separator + '"')
            keep = (numbers > first_row) & to_mask(pc.not_equal(bare, ""))
            keep &= ~to_mask(pc.starts_with(bare, "#"))
            if keep.any():
                yield self._columns(lines.filter(pa.array(keep)), numbers[keep], width, '"' in text)

    def _blocks(self) -> Iterator[str]:
        """Decoded blocks, cut so that a quoted cell with a line break is not split between two."""
        held = ""
        for block in line_blocks(self.member):
            text, held = held + decode(block), ""
            if text.count('"') % 2:
                cut = text.rfind("\n", 0, text.rfind('"')) + 1
                if cut and text.count("\n", cut) < _LONGEST_QUOTE:
                    text, held = text[:cut], text[cut:]
            yield text
        if held:
            yield held

    def _split(self, line: str) -> list[str]:
        if self.separator == " ":
            line = line.strip()
        try:
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True), [])
        except csv.Error:
            return [line]

    def _columns(self, lines: pa.Array, numbers: Ints, width: int, quoted: bool) -> Cells:
        if quoted or self.separator == " ":
            rows = pa.array([self._split(line.rstrip("\r")) for line in lines.to_pylist()])
        else:
            rows = pc.split_pattern(lines, self.separator)
        lengths = pc.list_value_length(rows).to_numpy()
        for row in np.flatnonzero(lengths != width):
            surplus = "".join(rows[row].as_py()[width:]).strip(_PADDING)
            if lengths[row] < width or surplus:
                cause = "is truncated" if lengths[row] < width else "has too many separators"
                raise InputError(
                    f"{self.member.label}, line {numbers[row]}: the row {cause}: it has "
                    f"{lengths[row]} fields where {width} are expected"
                )
        columns = [pc.utf8_trim(pc.list_element(rows, i), _PADDING) for i in range(width)]
        return Cells(self.member.label, columns, numbers)


def _join_quoted_breaks(lines: pa.Array) -> pa.Array:
    """Move the later lines of a quoted cell up to its first, leaving blanks to keep the count."""
    odd = np.flatnonzero(pc.count_substring(lines, '"').to_numpy() % 2)
    if len(odd) < 2:
        return lines
    texts = lines.to_pylist()
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        joined = " ".join(text.rstrip("\r") for text in texts[first : last + 1])
        opens_a_cell = any(f'{mark}"' in f";{texts[first]}" for mark in SEPARATORS if mark != " ")
        if last - first < _LONGEST_QUOTE and opens_a_cell:
            texts[first : last + 1] = [joined] + [""] * (last - first)
    return pa.array(texts)
