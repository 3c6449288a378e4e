"""NumPy to Arrow and back through buffers.

pyarrow's own conversions import pandas, which takes longer than a month of trades does.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def from_numpy(values: NDArray[Any], kind: pa.DataType | None = None) -> pa.Array:
    data = np.packbits(values, bitorder="little") if values.dtype == bool else values
    buffer = pa.py_buffer(np.ascontiguousarray(data))
    kind = kind or pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [None, buffer])


def from_text(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def repeated_text(text: str, count: int) -> pa.Array:
    codes = from_numpy(np.zeros(count, dtype=np.int32))
    return pa.DictionaryArray.from_arrays(codes, _one_text(text), safe=False)


@lru_cache(maxsize=1)
def _one_text(text: str) -> pa.Array:
    return from_text([text])


def to_numpy(column: pa.ChunkedArray) -> NDArray[Any]:
    """A writable copy of a column of floats, booleans, 64-bit integers or timestamps."""
    array = column.chunk(0) if column.num_chunks == 1 else pa.concat_arrays(column.chunks)
    data, rows = array.buffers()[1], slice(array.offset, array.offset + len(array))
    if pa.types.is_boolean(array.type):
        return np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")[rows].view(bool)
    dtype = np.float64 if pa.types.is_floating(array.type) else np.int64
    return np.frombuffer(data, dtype, rows.stop)[rows].copy()
