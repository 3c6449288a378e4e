"""A scratch file that regroups rows by key, so that memory does not grow with the input."""

import tempfile
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Generic, TypeVar

import numpy as np

from b3vol.data.records import Records

Key = TypeVar("Key", bound=Hashable)
_HELD_IN_MEMORY = 64 * 2**20


class Spool(Generic[Key]):
    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_HELD_IN_MEMORY)  # noqa: SIM115
        self._pieces: dict[Key, dict[int, list[tuple[int, int]]]] = defaultdict(dict)
        self._dtype = np.dtype("V1")

    def __len__(self) -> int:
        return len(self._pieces)

    def add(self, key: Key, source: int, records: Records) -> None:
        self._dtype = records.dtype
        self._pieces[key].setdefault(source, []).append((self._file.tell(), records.nbytes))
        self._file.write(records.tobytes())

    def drain(self) -> Iterator[tuple[Key, dict[int, Records]]]:
        """Each key in order, with its rows from each source in the order they were added."""
        with self._file:
            for key in sorted(self._pieces):  # type: ignore[type-var]
                yield key, {source: self._read(at) for source, at in self._pieces[key].items()}

    def _read(self, pieces: list[tuple[int, int]]) -> Records:
        data = bytearray()
        for offset, size in pieces:
            self._file.seek(offset)
            data += self._file.read(size)
        return np.frombuffer(data, dtype=self._dtype)
