"""Arrow's strings as bytes in NumPy, where a look at millions of cells costs next to nothing."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from b3vol.common.arrays import Ints, Mask

Bytes = NDArray[np.uint8]


def bytes_of(text: pa.Array) -> tuple[Bytes, Ints]:
    """All the cells' bytes, and where each cell starts, followed by where the last one ends."""
    _, offsets, data = text.buffers()
    edges = np.frombuffer(offsets, np.int32)[text.offset : text.offset + len(text) + 1]
    return np.frombuffer(data or b"", np.uint8)[edges[0] : edges[-1]], edges - edges[0]


def are_digits(data: Bytes) -> Mask:
    return data - np.uint8(ord("0")) < 10


def all_digits(text: pa.Array) -> bool:
    """Whether every cell is a run of digits."""
    data, edges = bytes_of(text)
    return bool(are_digits(data[:32]).all() and are_digits(data).all() and np.diff(edges).all())


def holds_any(text: pa.Array, characters: str) -> bool:
    data = bytes_of(text)[0]
    return any(np.any(data == ord(character)) for character in characters)


def end_bytes(text: pa.Array) -> tuple[Bytes, Bytes]:
    """The first and the last byte of each cell; zero for an empty one."""
    data, edges = bytes_of(text)
    if not len(data):
        return np.zeros(len(text), np.uint8), np.zeros(len(text), np.uint8)
    filled = edges[1:] > edges[:-1]
    return data.take(edges[:-1], mode="clip") * filled, data.take(edges[1:] - 1) * filled


def with_byte_replaced(text: pa.Array, old: str, new: str) -> pa.Array:
    data, edges = bytes_of(text)
    changed = np.where(data == ord(old), np.uint8(ord(new)), data)
    buffers = [None, pa.py_buffer(edges), pa.py_buffer(changed)]
    return pa.Array.from_buffers(pa.string(), len(text), buffers)
