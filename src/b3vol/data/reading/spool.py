"""A scratch file that regroups rows by ticker and day, so that memory stays bounded."""

import tempfile
import weakref
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np

from b3vol.common.arrays import Ints
from b3vol.data.reading.records import Reading, Records

Key = tuple[str, int]  # A ticker, and a day counted from 1970.
_HELD_IN_MEMORY = 64 * 2**20


class Spool:
    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_HELD_IN_MEMORY)  # noqa: SIM115
        # A refused source is never drained.
        weakref.finalize(self, self._file.close)
        self._pieces: dict[Key, dict[Reading, list[tuple[int, int]]]] = defaultdict(dict)
        self._dtypes: dict[Reading, np.dtype[np.void]] = {}

    def __len__(self) -> int:
        return len(self._pieces)

    def add(self, source: Reading, ticker: str, records: Records, days: Ints) -> None:
        """Add a ticker's rows, which are sorted by their `days`."""
        self._dtypes[source] = records.dtype
        edges = np.flatnonzero(np.append(True, days[1:] != days[:-1]))
        offsets = self._file.tell() + records.itemsize * np.append(edges, len(records))
        for day, (start, end) in zip(days[edges].tolist(), pairwise(offsets.tolist()), strict=True):
            self._pieces[ticker, day].setdefault(source, []).append((start, end - start))
        self._file.write(np.ascontiguousarray(records).view(np.uint8).data)

    def forget(self, sources: Collection[Reading]) -> None:
        for key, pieces in list(self._pieces.items()):
            for source in pieces.keys() & sources:
                del pieces[source]
            if not pieces:
                del self._pieces[key]

    def drain(self, by_date: bool) -> Iterator[tuple[Key, dict[Reading, Records]]]:
        """Yield each key in order, with its rows from each source in the order they were added."""
        with self._file:
            for key in sorted(self._pieces, key=lambda key: key[::-1] if by_date else key):
                yield key, {source: self._read(key, source) for source in self._pieces[key]}

    def _read(self, key: Key, source: Reading) -> Records:
        places = self._pieces[key][source]
        data, done = np.empty(sum(size for _, size in places), np.uint8), 0
        for offset, size in places:
            self._file.seek(offset)
            done += self._file.readinto(data[done : done + size].data)
        return data.view(self._dtypes[source])
