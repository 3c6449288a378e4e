"""A block of well-behaved rows, split by Arrow's CSV reader."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from b3vol.data.reading.tables.strings import end_bytes, holds_any

PADDING = " \t\r\xa0\ufeff\u200b"


def split_in_bulk(block: bytes, separator: str, width: int) -> list[pa.Array] | None:
    """The columns of UTF-8 lines, a row each. None if any line needs a closer look."""
    # Some programs end every row with a separator.
    fields = width + block[: block.find(b"\n")].rstrip(b"\r").endswith(separator.encode())
    quoted = b'"' in block
    table = _read(block, separator, width) or (
        _read(block, separator, fields) if fields > width else None
    )
    if table is None or len(table) != block.count(b"\n"):
        return None
    columns = [_trimmed(column.combine_chunks()) for column in table.columns]
    firsts = [end_bytes(column)[0] for column in columns]
    blank_or_comment = ~np.logical_or.reduce(firsts) | (firsts[0] == ord("#"))
    if blank_or_comment.any() or any(first.any() for first in firsts[width:]):
        return None
    return None if quoted and any(holds_any(c, '"') for c in columns) else columns[:width]


def _read(block: bytes, separator: str, fields: int) -> pa.Table | None:
    names = list(map(str, range(fields)))
    try:
        return csv.read_csv(
            pa.py_buffer(block),
            csv.ReadOptions(use_threads=False, block_size=len(block) + 1, column_names=names),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None


def _trimmed(column: pa.Array) -> pa.Array:
    padded = any(((end > 0) & (end <= ord(" ")) | (end > 127)).any() for end in end_bytes(column))
    return pc.utf8_trim(column, PADDING) if padded else column
