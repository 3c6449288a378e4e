"""Delimited text as a sheet."""

import csv
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from b3vol.common.arrays import Ints
from b3vol.data.encoding import decode
from b3vol.data.reading.archives import Member
from b3vol.data.reading.lines import first_lines, line_blocks
from b3vol.data.reading.tables.cells import HEAD_ROWS, TOTALS, Cells, check_width, to_mask
from b3vol.data.reading.tables.strings import bytes_of, holds_any
from b3vol.errors import InputError

SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars", " ": "spaces"}
PADDING = " \t\r\xa0\ufeff\u200b"
# A row whose first cell is #N/A or #REF! is data, and no comment.
_SPREADSHEET_ERROR = r"^#(N/[AD]|[A-ZÚ/0]+[!?])"
# In lines. A quote that stays open for longer is a stray one.
_LONGEST_QUOTE = 5000


def delimited_sheets(member: Member) -> Iterator["DelimitedSheet"]:
    lines = first_lines(member, HEAD_ROWS)
    # Economatica's headers take four lines for each column.
    if any(line.count('"') % 2 for line in lines):
        lines = first_lines(member, HEAD_ROWS + _LONGEST_QUOTE)
        lines = _join_quoted_breaks(pa.array(lines)).to_pylist()
        filled = [number for number, line in enumerate(lines) if line]
        lines = lines[: filled[:HEAD_ROWS][-1] + 1]
    for separator in member.separator or SEPARATORS:
        yield DelimitedSheet(member, separator, lines)


class DelimitedSheet:
    def __init__(self, member: Member, separator: str, lines: list[str]) -> None:
        self.member, self.separator = member, separator
        self.description = f"text separated by {SEPARATORS[separator]}"
        self.head = [[cell.strip(PADDING) for cell in self._split(line)] for line in lines]
        self.comments: set[int] = set()

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        check_width(self.member.label, width)
        # A header may go on for several lines, which the head shows as blank.
        while first_row < len(self.head) and not any(self.head[first_row]):
            first_row += 1
        line = 1
        for block in self._blocks():
            if line <= first_row:
                *skipped, block = block.split(b"\n", first_row - line + 1)
                line += len(skipped)
            numbers = line + np.arange(block.count(b"\n"))
            line += len(numbers)
            if columns := self._split_in_bulk(block, width):
                yield Cells(self.member.label, columns, numbers)
            elif block:
                yield from self._split_by_line(block.decode(), numbers, width)

    def _split_in_bulk(self, block: bytes, width: int) -> list[pa.Array] | None:
        """Split with Arrow's quick CSV reader. Return None if any line needs a closer look."""
        if self.separator == " ":
            return None
        types = {f"f{column}": pa.string() for column in range(width + 1)}
        try:
            table = arrow_csv.read_csv(
                pa.py_buffer(block),
                arrow_csv.ReadOptions(
                    use_threads=False, block_size=len(block) + 1, autogenerate_column_names=True
                ),
                arrow_csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(column_types=types),
            )
        except pa.ArrowInvalid:
            return None
        if len(table) != block.count(b"\n") or table.num_columns not in (width, width + 1):
            return None
        columns = [_trimmed(column.combine_chunks()) for column in table.columns]
        blank = np.logical_and.reduce([np.diff(bytes_of(column)[1]) == 0 for column in columns])
        # Some programs end every row with a separator, which adds a blank column.
        surplus = any(len(bytes_of(column)[0]) for column in columns[width:])
        stray_quote = b'"' in block and any(holds_any(column, '"') for column in columns)
        if blank.any() or surplus or stray_quote or (b"#" in block and holds_any(columns[0], "#")):
            return None
        return columns[:width]

    def _split_by_line(self, text: str, numbers: Ints, width: int) -> Iterator[Cells]:
        lines = pc.split_pattern(pa.array([text[:-1]]), "\n").flatten()
        if '"' in text:
            lines = _join_quoted_breaks(lines)
        bare = pc.utf8_trim(lines, PADDING + self.separator + '"')
        commented = to_mask(pc.starts_with(bare, "#"))
        if commented.any():
            commented = commented & ~to_mask(pc.match_substring_regex(bare, _SPREADSHEET_ERROR))
        self.comments.update(numbers[commented].tolist())
        keep = to_mask(pc.not_equal(bare, "")) & ~commented
        if keep.any():
            yield self._columns(lines.filter(keep), numbers[keep], width)

    def _blocks(self) -> Iterator[bytes]:
        """Yield the text in UTF-8, cut so that no quoted cell is split between two blocks."""
        held = b""
        for block in line_blocks(self.member):
            text = held + (block if block.isascii() else decode(block).encode())
            held = b""
            if b'"' in text and text.count(b'"') % 2:
                cut = text.rfind(b"\n", 0, text.rfind(b'"')) + 1
                if cut and text.count(b"\n", cut) < _LONGEST_QUOTE:
                    text, held = text[:cut], text[cut:]
            yield text
        if held:
            yield held

    def _split(self, line: str) -> list[str]:
        if line and self.separator != " " and '"' not in line:
            return line.split(self.separator)
        if self.separator == " ":
            line = line.strip()
        try:
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True), [])
        except csv.Error:
            return [line]

    def _columns(self, lines: pa.Array, numbers: Ints, width: int) -> Cells:
        if self.separator == " " or holds_any(lines, '"'):
            rows = pa.array([self._split(line.rstrip("\r")) for line in lines.to_pylist()])
        else:
            rows = pc.split_pattern(lines, self.separator)
        lengths = pc.list_value_length(rows).to_numpy()
        short = np.flatnonzero(lengths < width)
        if len(short) and all(_is_total(rows[row].as_py()) for row in short):
            rows = pa.array([[*row, *[""] * (width - len(row))] for row in rows.to_pylist()])
            lengths = np.maximum(lengths, width)
        surplus = pc.utf8_trim(pc.binary_join(pc.list_slice(rows, width), ""), PADDING)
        if (bad := (lengths < width) | to_mask(pc.not_equal(surplus, ""))).any():
            row = bad.argmax()
            cause = "is truncated" if lengths[row] < width else "has too many separators"
            raise InputError(
                f"{self.member.label}, line {numbers[row]}: the row {cause}: it has "
                f"{lengths[row]} fields where {width} are expected"
            )
        columns = [pc.utf8_trim(pc.list_element(rows, i), PADDING) for i in range(width)]
        return Cells(self.member.label, columns, numbers)


def _trimmed(column: pa.Array) -> pa.Array:
    """Trim the padding, unless every cell starts and ends with a byte that can be no part of it."""
    data, edges = bytes_of(column)
    ends = data.take(np.append(edges[:-1], edges[1:] - 1), mode="clip") if len(data) else data
    return pc.utf8_trim(column, PADDING) if ((ends <= 32) | (ends > 127)).any() else column


def _is_total(cells: list[str]) -> bool:
    return bool(re.match(TOTALS, " ".join(cells).strip()))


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
