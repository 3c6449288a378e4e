"""Checks on the bytes of Arrow's strings, which are far quicker than regular expressions."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from b3vol.common.arrays import Ints, Mask

Bytes = NDArray[np.uint8]


def bytes_of(text: pa.Array) -> tuple[Bytes, Ints]:
    """Return all the cells' bytes, and the offsets at which cells start and the last one ends."""
    _, offsets, data = text.buffers()
    edges = np.frombuffer(offsets, np.int32)[text.offset : text.offset + len(text) + 1]
    return np.frombuffer(data or b"", np.uint8)[edges[0] : edges[-1]], edges - edges[0]


def from_bytes(data: Bytes, edges: Ints) -> pa.Array:
    """The inverse of `bytes_of`."""
    buffers = [None, pa.py_buffer(edges), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(edges) - 1, buffers)


def are_digits(data: Bytes) -> Mask:
    return data - np.uint8(ord("0")) < 10


def holds_any(text: pa.Array, characters: str) -> bool:
    data = bytes_of(text)[0].tobytes()
    return any(ord(character) in data for character in characters)


def starts_with_digit(text: pa.Array) -> Mask:
    data, edges = bytes_of(text)
    return (np.diff(edges) > 0) & are_digits(np.append(data, np.uint8(0))[edges[:-1]])
