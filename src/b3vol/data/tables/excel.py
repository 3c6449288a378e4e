"""A worksheet of an Excel workbook as a sheet."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from itertools import islice
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
import pyarrow as pa

from b3vol.data.archives import Member, check_expansion
from b3vol.data.tables.cells import Cells
from b3vol.errors import InputError

LARGEST_WORKBOOK = 2**30
_ROWS_PER_CHUNK = 20_000
_WIDEST = 200


def excel_sheets(member: Member) -> Iterator["ExcelSheet"]:
    import openpyxl

    with member.open() as stream:
        data = io.BytesIO(stream.read(LARGEST_WORKBOOK))
        size = sum(entry.file_size for entry in zipfile.ZipFile(data).infolist())
        check_expansion(member.label, size, data.getbuffer().nbytes)
        if size > LARGEST_WORKBOOK:
            raise InputError(
                f"{member.label}: expands beyond the limit of {LARGEST_WORKBOOK // 2**30} GiB"
            )
    try:
        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(data, read_only=True, data_only=True)
    except (KeyError, ValueError, OSError, ParseError, zipfile.BadZipFile) as error:
        raise InputError(f"{member.label}: the workbook is corrupt ({error})") from None
    for worksheet in workbook.worksheets:
        yield ExcelSheet(member.label, worksheet)


class ExcelSheet:
    def __init__(self, label: str, worksheet: Any) -> None:
        self.label, self.worksheet = label, worksheet
        self.description = f"Excel worksheet {worksheet.title!r}"
        self._chunks: dict[tuple[int, int], list[Cells]] = {}
        # Other programs often write a wrong size, which would cut the sheet short.
        worksheet.reset_dimensions()
        self.head = [[_text(cell) for cell in row] for row in islice(self._rows(), 200)]

    def _rows(self) -> Iterator[tuple[Any, ...]]:
        try:
            for row in self.worksheet.iter_rows(values_only=True):
                yield tuple(row[:_WIDEST])
        except (ValueError, ParseError, zipfile.BadZipFile) as error:
            raise InputError(f"{self.label}: the workbook is corrupt ({error})") from None

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        # Parsing is slow and a worksheet is small, so it is read once for all passes.
        if (first_row, width) not in self._chunks:
            self._chunks[first_row, width] = list(self._read(first_row, width))
        return iter(self._chunks[first_row, width])

    def _read(self, first_row: int, width: int) -> Iterator[Cells]:
        numbered = islice(enumerate(self._rows(), 1), first_row, None)
        filled = ((line, row) for line, row in numbered if any(map(_text, row)))
        while chunk := list(islice(filled, _ROWS_PER_CHUNK)):
            padded = ((*row, *[None] * width)[:width] for _, row in chunk)
            columns = [_column(values) for values in zip(*padded, strict=True)]
            yield Cells(self.label, columns, np.array([line for line, _ in chunk]))


def _column(values: tuple[Any, ...]) -> pa.Array:
    if {type(value) for value in values} - {type(None)} in ({int}, {float}, {int, float}):
        return pa.array(values)
    # The exponent marks a stored number, whose point cannot be a thousands separator.
    return pa.array(
        [f"{v:.17e}" if isinstance(v, float) else _text(v) for v in values], pa.string()
    )


def _text(value: Any) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return str(value)
    return "" if value is None else str(value).strip()
