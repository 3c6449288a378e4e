"""A Parquet file as a sheet, whose header is its column names."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from b3vol.data.reading.archives import Member, check_expansion, seekable
from b3vol.data.reading.tables.cells import Cells, check_width
from b3vol.errors import InputError


class ParquetSheet:
    description = "Parquet"

    def __init__(self, member: Member) -> None:
        self.member = member
        with self._file() as file:
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            size = sum(group.total_byte_size for group in groups)
            # Only the size is limited, as valid Parquet may expand far more than text.
            check_expansion(member.label, size, packed=size)
            fields = [field for field in file.schema_arrow if not pa.types.is_nested(field.type)]
            self.names = [field.name for field in fields]
            first = next(file.iter_batches(20, columns=self.names), None)
        # pandas stores an unnamed index of times under this name.
        header = [
            "timestamp" if f.name.startswith("__index") and pa.types.is_temporal(f.type) else f.name
            for f in fields
        ]
        columns = first.columns if first else []
        texts = [_plain(column).cast(pa.string()).fill_null("").to_pylist() for column in columns]
        self.head = [header, *map(list, zip(*texts, strict=True))]

    @contextmanager
    def _file(self) -> Iterator[pq.ParquetFile]:
        try:
            with seekable(self.member) as stream:
                yield pq.ParquetFile(stream)
        except pa.ArrowException as error:
            cause = f"the file is truncated or corrupt ({error})"
            raise InputError(f"{self.member.label}: {cause}") from None

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        check_width(self.member.label, width)
        done = 0
        with self._file() as file:
            for batch in file.iter_batches(columns=self.names[:width]):
                lines = done + 1 + np.arange(len(batch))
                yield Cells(self.member.label, list(map(_plain, batch.columns)), lines)
                done += len(batch)


def _plain(column: pa.Array) -> pa.Array:
    """Convert text to plain strings, and narrow floats to the decimals that they stand for."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_float32(column.type) or pa.types.is_decimal(column.type):
        return column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_duration(column.type):
        return column.cast(pa.duration("us"), safe=False).cast(pa.int64()).cast(pa.time64("us"))
    if pa.types.is_large_string(column.type) or pa.types.is_string_view(column.type):
        return column.cast(pa.string())
    return column
