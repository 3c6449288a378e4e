"""Trading days in Parquet: tidy for any reader, and one row group per day for streaming."""

import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from b3vol.data.days import Day, Selection
from b3vol.data.storage.arrow import from_numpy, repeated_text, to_numpy
from b3vol.data.storage.files import replacing
from b3vol.errors import InputError

FORMAT_VERSION = 1
_KEY = b"b3vol"
_MICRO, _ROWS_AT_ONCE = 1_000_000, 20_000
_EVERYTHING = Selection()


def write_days(path: Path, days: Iterable[Day]) -> None:
    """Columns `ticker`, `time` (wall clock) and the days' own; the footer lists the sessions."""
    index, writer = [], None
    with replacing(path) as scratch:
        for day in filter(len, days):
            batch = _to_arrow(day)
            writer = writer or _writer(scratch, batch.schema)
            writer.write_batch(batch, row_group_size=len(day))
            index.append([day.ticker, day.day.isoformat(), day.open, day.close])
        empty = pa.schema([("ticker", pa.string()), ("time", pa.timestamp("us"))])
        with writer or _writer(scratch, empty) as last:
            last.add_key_value_metadata(
                {_KEY: json.dumps({"format": FORMAT_VERSION, "days": index})}
            )


def read_days(
    paths: Sequence[Path], selection: Selection = _EVERYTHING, by_date: bool = False
) -> Iterator[Day]:
    """File by file, and within each as stored, or else date by date."""
    for path in paths:
        with pq.ParquetFile(path) as file:
            groups = [g for g in enumerate(_index(path, file)) if selection.holds(*g[1][:2])]
            if by_date:
                groups.sort(key=lambda group: group[1][1])
            stored = _read_groups(file, [group for group, _ in groups])
            for (_, (ticker, iso, opens, closes)), columns in zip(groups, stored, strict=True):
                columns["seconds"] = (columns.pop("time") - _midnight(iso)) / _MICRO
                yield Day(ticker, date.fromisoformat(iso), opens, closes, columns)


def _read_groups(file: pq.ParquetFile, groups: list[int]) -> Iterator[dict[str, NDArray[Any]]]:
    """Short days are read many at a time, as each call costs as much as thousands of rows."""
    names = [name for name in file.schema_arrow.names if name != "ticker"]
    metadata, first, edges = file.metadata, 0, [0]
    for last, group in enumerate(groups, 1):
        edges.append(edges[-1] + metadata.row_group(group).num_rows)
        if edges[-1] >= _ROWS_AT_ONCE or last == len(groups):
            table = file.read_row_groups(groups[first:last], names, use_threads=False)
            columns = {name: to_numpy(table[name]) for name in names}
            for start, end in pairwise(edges):
                yield {name: values[start:end] for name, values in columns.items()}
            first, edges = last, [0]


def tickers_in(paths: Sequence[Path], selection: Selection = _EVERYTHING) -> list[str]:
    found: set[str] = set()
    for path in paths:
        with pq.ParquetFile(path) as file:
            found.update(entry[0] for entry in _index(path, file) if selection.holds(*entry[:2]))
    return sorted(found)


def _index(path: Path, file: pq.ParquetFile) -> list[list[Any]]:
    stamp = json.loads((file.metadata.metadata or {}).get(_KEY, "{}"))
    if stamp.get("format") != FORMAT_VERSION:
        raise InputError(
            f"{path}: stored in format {stamp.get('format')}, and this b3vol reads format "
            f"{FORMAT_VERSION}. Upgrade b3vol, or delete the file to have it rebuilt."
        )
    return stamp["days"]


def _midnight(iso: str) -> int:
    return int(np.datetime64(iso, "us").astype(np.int64))


def _to_arrow(day: Day) -> pa.RecordBatch:
    stamps: NDArray[np.int64] = np.rint(day["seconds"] * _MICRO).astype(np.int64)
    arrays = {
        "ticker": repeated_text(day.ticker, len(day)),
        "time": from_numpy(stamps + _midnight(day.day.isoformat()), pa.timestamp("us")),
        **{name: from_numpy(values) for name, values in day.columns.items() if name != "seconds"},
    }
    return pa.RecordBatch.from_arrays(list(arrays.values()), list(arrays))


def _writer(path: Path, schema: pa.Schema) -> pq.ParquetWriter:
    return pq.ParquetWriter(
        path,
        schema,
        # A day's trades repeat their prices and lots, and its few bars do not.
        use_dictionary=["ticker", "price", "quantity"],
        column_encoding={"time": "DELTA_BINARY_PACKED"},
        write_statistics=["ticker", "time"],
    )
