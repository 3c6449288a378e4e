"""A Parquet file as a sheet, whose header is its column names."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from b3vol.data.reading.archives import LARGEST_MEMBER, Member, seekable
from b3vol.data.reading.tables.cells import Cells, check_width
from b3vol.errors import InputError


class ParquetSheet:
    description = "Parquet"

    def __init__(self, member: Member) -> None:
        self.member = member
        with self._file() as file:
            schema, layout = file.schema_arrow, file.metadata
            if (
                sum(layout.row_group(i).total_byte_size for i in range(layout.num_row_groups))
                > LARGEST_MEMBER
            ):
                raise InputError(
                    f"{member.label}: expands beyond the limit of {LARGEST_MEMBER // 2**30} GiB"
                )
            self.fields = [field for field in schema if not pa.types.is_nested(field.type)]
            first = next(file.iter_batches(20, columns=[field.name for field in self.fields]), None)
        # pandas stores an unnamed index of times under this name.
        names = [
            "timestamp" if f.name.startswith("__index") and pa.types.is_temporal(f.type) else f.name
            for f in self.fields
        ]
        rows = (
            zip(
                *(
                    _plain(column).cast(pa.string()).fill_null("").to_pylist()
                    for column in first.columns
                ),
                strict=True,
            )
            if first
            else ()
        )
        self.head = [names, *map(list, rows)]

    @contextmanager
    def _file(self) -> Iterator[pq.ParquetFile]:
        try:
            with seekable(self.member) as stream:
                yield pq.ParquetFile(stream)
        except pa.ArrowException as error:
            raise InputError(
                f"{self.member.label}: the file is truncated or corrupt ({error})"
            ) from None

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        check_width(self.member.label, width)
        done = 0
        with self._file() as file:
            for batch in file.iter_batches(columns=[field.name for field in self.fields[:width]]):
                yield Cells(
                    self.member.label,
                    list(map(_plain, batch.columns)),
                    done + 1 + np.arange(len(batch)),
                )
                done += len(batch)


def _plain(column: pa.Array) -> pa.Array:
    """Text as plain strings, and narrow floats as the decimals that they stand for."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_float32(column.type) or pa.types.is_decimal(column.type):
        return column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_duration(column.type):
        return column.cast(pa.duration("us"), safe=False).cast(pa.int64()).cast(pa.time64("us"))
    if pa.types.is_large_string(column.type) or pa.types.is_string_view(column.type):
        return column.cast(pa.string())
    return column
