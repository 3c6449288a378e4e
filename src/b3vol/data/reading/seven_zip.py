"""7z archives. They cannot be streamed, so their members go to numbered scratch files."""

from pathlib import Path
from typing import Any

import py7zr
from py7zr.io import NullIO, Py7zIO, WriterFactory

from b3vol.data.reading.archives import blaming_the_file, check_expansion, is_data

_BLOCK = 2**16


class _Scratch(NullIO):
    """A file that py7zr only writes to. It is closed between writes, as there may be thousands."""

    def __init__(self, path: Path) -> None:
        self.path = path
        path.touch()

    def write(self, data: bytes | bytearray) -> int:
        with self.path.open("ab") as file:
            return file.write(data)


class _Numbering(WriterFactory):
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: list[tuple[str, Path]] = []

    def create(self, filename: str) -> Py7zIO:
        self.files.append((filename, self.folder / str(len(self.files))))
        return _Scratch(self.files[-1][1])


def extract(stream: Any, folder: Path, label: str) -> list[tuple[str, Path]]:
    """Unpack into `folder`, and return each data file's name in the archive with its path."""
    packed, numbering = stream.seek(0, 2), _Numbering(folder)
    stream.seek(0)
    with (
        blaming_the_file(f"{label}: the archive is truncated, corrupt or locked"),
        py7zr.SevenZipFile(stream, blocksize=_BLOCK) as archive,
    ):
        check_expansion(label, sum(entry.uncompressed for entry in archive.list()), packed)
        archive.extractall(factory=numbering)
    return [(name, path) for name, path in numbering.files if is_data(name)]
