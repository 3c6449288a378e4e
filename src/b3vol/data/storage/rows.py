"""Small tidy tables in Parquet."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from b3vol.data.storage.files import replacing


def write_rows(path: Path, types: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> None:
    columns = list(zip(*rows, strict=True)) or [()] * len(types)
    arrays: list[Any] = [
        pa.array(values, pa.string()) if kind is str else np.array(values, dtype=kind)
        for kind, values in zip(types.values(), columns, strict=True)
    ]
    with replacing(path) as scratch:
        pq.write_table(pa.Table.from_arrays(arrays, list(types)), scratch)
