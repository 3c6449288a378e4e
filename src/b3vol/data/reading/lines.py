"""A text file as blocks of whole lines, whatever its encoding and line ends."""

import codecs
from collections.abc import Iterator
from itertools import chain, islice

from b3vol.data.encoding import decode, wide_encoding
from b3vol.data.reading.archives import Member
from b3vol.errors import InputError

LONGEST_LINE = 2**20


def line_blocks(member: Member) -> Iterator[bytes]:
    """Yield blocks that end in a newline, in UTF-8 or the file's code page, without NUL bytes."""
    rest = b""
    for chunk in _narrow_chunks(member):
        end = chunk.rfind(b"\n") + 1
        if len(rest) + (chunk.find(b"\n") if end else len(chunk)) > LONGEST_LINE:
            raise InputError(
                f"{member.label}: a line is longer than the limit of {LONGEST_LINE // 2**20} MiB"
            )
        if end:
            yield b"".join((rest, memoryview(chunk)[:end]))
            rest = chunk[end:]
        else:
            rest += chunk
    if rest := rest.rstrip(b"\x1a"):  # DOS ended files with this byte.
        yield rest + b"\n"


def first_line(member: Member) -> str:
    """Return the first line that is not blank, if it is among the first five."""
    return next((line for line in first_lines(member, 5) if line.strip()), "")


def first_lines(member: Member, count: int) -> list[str]:
    lines: list[str] = []
    for block in islice(line_blocks(member), 2):
        own = block.split(b"\n", count)[:-1]
        # ASCII needs no search for its encoding, which adds up over many small files.
        texts = map(bytes.decode if all(map(bytes.isascii, own)) else decode, own)
        lines += [text.rstrip("\r") for text in texts]
        if len(lines) >= count:
            break
    return lines[:count]


def _narrow_chunks(member: Member) -> Iterator[bytes]:
    """Yield the file's bytes, with UTF-16 turned into UTF-8 and every line ended by LF."""
    chunks = member.chunks()
    first = next(chunks, b"")
    if wide := wide_encoding(first):
        texts = codecs.iterdecode(chain([first], chunks), wide, errors="replace")
        chunks = (text.encode() for text in texts)
        first = next(chunks, b"")
    # Excel for Mac ended rows with CR, and still broke the lines of a cell with LF.
    old_mac = b"\r" in first and b"\r\n" not in first
    for chunk in chain([first.removeprefix(codecs.BOM_UTF8)], chunks):
        if b"\0" in chunk:
            if not chunk.strip(b"\0") and len(chunk) >= LONGEST_LINE:
                raise InputError(f"{member.label}: holds a run of NUL bytes instead of text")
            chunk = chunk.replace(b"\0", b"")
        yield chunk.replace(b"\r", b"\n") if old_mac else chunk
