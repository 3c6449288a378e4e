"""The files inside a file. Members are streamed and their names are only ever labels."""

import gzip
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from b3vol.errors import InputError

LARGEST_MEMBER = 64 * 2**30
CHUNK = 2**20
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError)


@dataclass(frozen=True)
class Member:
    label: str
    name: str
    opener: Callable[[], Any]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with _explained(self.label), self.opener() as stream:
            yield stream

    def head(self, size: int = 2**16) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def chunks(self) -> Iterator[bytes]:
        size = 0
        with self.open() as stream:
            while chunk := stream.read(CHUNK):
                size += len(chunk)
                if size > LARGEST_MEMBER:
                    raise InputError(f"{self.label}: expands beyond {LARGEST_MEMBER // 2**30} GiB")
                yield chunk


def members(path: Path) -> Iterator[Member]:
    """The file itself, or each file in it. Use a member before asking for the next."""
    whole = Member(str(path), path.name, partial(path.open, "rb"))
    magic = whole.head(8)
    if magic.startswith(b"PK"):
        yield from _zip_members(whole)
    elif magic.startswith(b"\x1f\x8b"):
        yield Member(whole.label, path.stem, partial(gzip.open, path))
    else:
        yield whole


def _zip_members(whole: Member) -> Iterator[Member]:
    with whole.open() as stream, zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield whole
            return
        entries = [entry for entry in archive.infolist() if _is_content(entry.filename)]
        if not entries:
            raise InputError(f"{whole.label}: the archive is empty")
        for entry in sorted(entries, key=lambda entry: entry.filename):
            label = whole.label if len(entries) == 1 else f"{whole.label} ({entry.filename})"
            yield Member(label, PurePosixPath(entry.filename).name, partial(archive.open, entry))


def _is_content(name: str) -> bool:
    hidden = name.startswith("__MACOSX/") or PurePosixPath(name).name.startswith(".")
    return not (name.endswith("/") or hidden)


@contextmanager
def _explained(label: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"{label}: the archive is truncated or corrupt ({error})") from None
    except (NotImplementedError, RuntimeError) as error:
        raise InputError(f"{label}: the archive cannot be opened ({error})") from None
    except OSError as error:
        raise InputError(f"{label}: cannot be read ({error.strerror or error})") from None
