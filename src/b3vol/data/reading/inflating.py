"""A zip's member, inflated by ISA-L, which is three times as quick as zlib."""

import copy
import io
import zipfile
from typing import IO

from isal import isal_zlib

_PACKED_CHUNK = 2**16


def open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if entry.compress_type != zipfile.ZIP_DEFLATED:
        return archive.open(entry)
    # Passed off as stored, it comes as it is packed, and zipfile still checks its header.
    packed = copy.copy(entry)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, entry.compress_size
    del packed.CRC
    return Inflating(archive.open(packed), entry)  # type: ignore[return-value]


class Inflating(io.BufferedIOBase):
    """Never gives more than the size that the archive states, and checks the size and the CRC."""

    def __init__(self, packed: IO[bytes], entry: zipfile.ZipInfo) -> None:
        self._packed, self._entry = packed, entry
        self._inflater = isal_zlib.decompressobj(-isal_zlib.MAX_WBITS)
        self._left, self._crc = entry.file_size, 0

    def readable(self) -> bool:
        return True

    def read(self, size: int | None = -1) -> bytes:
        wanted = self._left if size is None or size < 0 else min(size, self._left)
        pieces = []
        while wanted:
            packed = self._inflater.unconsumed_tail or self._packed.read(_PACKED_CHUNK)
            pieces.append(piece := self._inflater.decompress(packed, wanted))
            if not piece and (not packed or self._inflater.eof):
                raise EOFError(f"{self._entry.filename!r} ends early")
            self._crc = isal_zlib.crc32(piece, self._crc)
            wanted, self._left = wanted - len(piece), self._left - len(piece)
        if not self._left and self._crc != self._entry.CRC:
            raise zipfile.BadZipFile(f"Bad CRC-32 for file {self._entry.filename!r}")
        return b"".join(pieces)

    read1 = read

    def close(self) -> None:
        self._packed.close()
        super().close()
