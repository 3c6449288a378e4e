"""7z archives. They cannot be streamed, so their members go to numbered scratch files."""

from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import py7zr
from py7zr.io import Py7zIO, WriterFactory

from b3vol.errors import InputError

_BLOCK = 2**16


class _Scratch(Py7zIO):
    def __init__(self, path: Path) -> None:
        self.path = path
        path.touch()

    def write(self, data: bytes | bytearray) -> int:
        with self.path.open("ab") as file:
            return file.write(data)

    def read(self, size: int | None = None) -> bytes:
        return b""

    def seek(self, offset: int, whence: int = 0) -> int:
        return 0

    def flush(self) -> None:
        """Each write closes its file."""

    def size(self) -> int:
        return self.path.stat().st_size


class _Numbering(WriterFactory):
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: list[tuple[str, Path]] = []

    def create(self, filename: str) -> Py7zIO:
        self.files.append((filename, self.folder / str(len(self.files))))
        return _Scratch(self.files[-1][1])


def extract(
    stream: IO[bytes],
    folder: Path,
    label: str,
    wanted: Callable[[str], bool],
    check_size: Callable[[str, int, int], None],
) -> list[tuple[str, Path]]:
    """Each wanted member's name, and the file in `folder` that holds it."""
    packed, numbering = stream.seek(0, 2), _Numbering(folder)
    stream.seek(0)
    source: Any = stream
    try:
        with py7zr.SevenZipFile(source, blocksize=_BLOCK) as archive:
            check_size(label, sum(entry.uncompressed for entry in archive.list()), packed)
            archive.extractall(factory=numbering)
    except InputError:
        raise
    except Exception as error:  # py7zr lets through whatever its codecs raise.
        cause = str(error) or type(error).__name__
        raise InputError(
            f"{label}: the archive is truncated, corrupt or locked ({cause[:200]})"
        ) from None
    return [(name, path) for name, path in numbering.files if wanted(name)]
