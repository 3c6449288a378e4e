"""The files inside zip, gzip and 7z archives. A member's name is never used as a path."""

import gzip
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, Any

from b3vol.data.tickers import readable
from b3vol.errors import InputError

if TYPE_CHECKING:
    from b3vol.data.reading.tables.excel import ExcelSheet

LARGEST_MEMBER = 64 * 2**30
# Real files shrink about 20 times, and 40 in UTF-16.
LARGEST_EXPANSION = 250
EXPANSION_ALWAYS_ALLOWED = 64 * 2**20
DEEPEST_NESTING = 3
CHUNK = 2**20
_UTF8_NAME_FLAG = 0x800
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/|\.+[^./]|~\$|(readme|leia-?me|licen[sc]e)[^/]*$|thumbs\.db$|desktop\.ini$)"
    r"|\.(pdf|docx?|md|png|jpe?g)$|/$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Member:
    """A file, or one inside the archive `file_name`, or a worksheet. `label` names it.

    If a `separator` is given, the file is known to be text with that one and a header in line one.
    """

    label: str
    name: str
    file_name: str
    opener: Callable[[], Any]
    worksheet: "ExcelSheet | None" = None
    separator: str = ""

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError) as error:
            cause = f"the archive is truncated or corrupt ({error})"
            raise InputError(f"{self.label}: {cause}") from None
        except (NotImplementedError, RuntimeError) as error:
            raise InputError(f"{self.label}: the archive cannot be opened ({error})") from None
        except OSError as error:
            raise InputError(f"{self.label}: cannot be read ({error.strerror or error})") from None

    def head(self, size: int = 2**16) -> bytes:
        return _first_chunk(self)[:size]

    def is_workbook(self) -> bool:
        return self.head(4).startswith((b"PK", b"\xd0\xcf\x11\xe0"))

    def chunks(self) -> Iterator[bytes]:
        if len(first := _first_chunk(self)) < CHUNK:
            yield first
            return
        with self.open() as stream:
            yield from iter(partial(stream.read, CHUNK), b"")


class _LimitedGzip(gzip.GzipFile):
    """Checks the expansion while it reads, because gzip does not state its size beforehand."""

    def __init__(self, packed: IO[bytes], label: str) -> None:
        super().__init__(fileobj=packed, mode="rb")
        self.packed, self.label = packed, label

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(size)
        check_expansion(self.label, self.tell(), self.packed.tell())
        return data


@lru_cache(maxsize=1)
def _first_chunk(member: Member) -> bytes:
    """Read the start of a file. It is cached, because every layout looks at it in turn."""
    with member.open() as stream:
        return stream.read(CHUNK)


def is_data(name: str) -> bool:
    """Tell data from the notes and system files that come along in folders and archives."""
    return not _NOT_DATA.search(name)


def check_expansion(label: str, size: int, packed: int) -> None:
    if size > LARGEST_MEMBER:
        raise InputError(f"{label}: expands beyond the limit of {LARGEST_MEMBER // 2**30} GiB")
    if size > max(EXPANSION_ALWAYS_ALLOWED, LARGEST_EXPANSION * packed):
        raise InputError(f"{label}: expands beyond the limit of {LARGEST_EXPANSION} times its size")


def members(path: Path | Member) -> Iterator[Member]:
    """Yield the file itself, or each file in it. Use a member before asking for the next."""
    if isinstance(path, Member):
        return _unpack(path, 0)
    return _unpack(Member(readable(str(path)), path.name, path.name, partial(path.open, "rb")), 0)


def _unpack(outer: Member, depth: int) -> Iterator[Member]:
    magic = outer.head(8)
    if magic.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        contents = _zip_members(outer)
    elif magic.startswith(b"\x1f\x8b"):
        contents = _gzip_members(outer)
    elif magic.startswith(b"7z\xbc\xaf"):
        contents = _seven_zip_members(outer)
    else:
        yield outer
        return
    inner = None
    for inner in contents:
        if inner is outer:  # A workbook is a zip too, and comes back as itself.
            yield outer
        elif depth < DEEPEST_NESTING:
            yield from _unpack(inner, depth + 1)
        else:
            raise InputError(
                f"{outer.label}: archives nest deeper than the limit of {DEEPEST_NESTING}"
            )
    if inner is None:
        raise InputError(f"{outer.label}: the archive is empty")


def _inner(outer: Member, name: str, siblings: int, opener: Callable[[], Any]) -> Member:
    shown = "".join(filter(str.isprintable, name[:200]))
    label = outer.label if siblings == 1 else f"{outer.label} ({shown})"
    return Member(label, PurePosixPath(name).name, outer.file_name, opener)


def _zip_members(outer: Member) -> Iterator[Member]:
    with seekable(outer) as stream, zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield outer
            return
        entries = [entry for entry in archive.infolist() if is_data(entry.filename)]
        packed = stream.seek(0, 2)
        check_expansion(outer.label, min(sum(e.file_size for e in entries), LARGEST_MEMBER), packed)
        for entry in sorted(entries, key=lambda entry: entry.filename):
            check_expansion(outer.label, entry.file_size, packed)
            yield _inner(outer, _name(entry), len(entries), partial(_open_entry, archive, entry))


@contextmanager
def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with archive.open(entry) as stream:
        yield stream
        # zipfile checks the CRC, but not that the member is as long as stated.
        if stream.tell() < entry.file_size and not stream.read(1):
            raise EOFError(f"{entry.filename!r} ends early")


def _name(entry: zipfile.ZipInfo) -> str:
    """Decode a name. Without the UTF-8 flag, macOS still writes UTF-8, and Windows cp850."""
    if entry.flag_bits & _UTF8_NAME_FLAG:
        return entry.filename
    raw = entry.filename.encode("cp437", errors="replace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp850")


def _gzip_members(outer: Member) -> Iterator[Member]:
    @contextmanager
    def opener() -> Iterator[gzip.GzipFile]:
        with outer.open() as stream:
            yield _LimitedGzip(stream, outer.label)

    yield replace(outer, name=outer.name.removesuffix(".gz"), opener=opener)


def _seven_zip_members(outer: Member) -> Iterator[Member]:
    from b3vol.data.reading.seven_zip import extract

    with seekable(outer) as stream, tempfile.TemporaryDirectory() as folder:
        files = extract(stream, Path(folder), outer.label)
        for name, path in sorted(files):
            yield _inner(outer, name, len(files), partial(path.open, "rb"))


@contextmanager
def seekable(member: Member) -> Iterator[IO[bytes]]:
    """Open a member for random access, through a copy on disk if it is compressed."""
    with member.open() as stream:
        if not isinstance(stream, zipfile.ZipExtFile | gzip.GzipFile):
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            copy.writelines(member.chunks())
            copy.seek(0)
            yield copy


@contextmanager
def blaming_the_file(message: str) -> Iterator[None]:
    """Report any error as the file's, for libraries that let through what their parsers raise."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{message} ({str(error)[:200] or type(error).__name__})") from None
