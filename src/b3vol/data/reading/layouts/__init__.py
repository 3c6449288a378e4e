"""File layouts, recognised from their content."""

from dataclasses import replace
from importlib import import_module

from b3vol.data.encoding import decode
from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options, Reading
from b3vol.errors import InputError

# Each module has `recognise(member, options)`, which gives a Reading or None.
# They are tried in this order, and imported only then, as NEG files need none of the others.
LAYOUTS = (
    "neg",
    "cotahist",
    "b3",
    "metatrader",
    "profit",
    "gethfdata",
    "index_grid",
    "headed",
    "headerless",
)
_WEB_PAGE = (b"<!doctype", b"<html", b"<?xml")
_UNREADABLE = {
    _WEB_PAGE: "is a web page, not data; if Excel opens it, save it as .xlsx",
    (b"rar!",): "is a RAR archive; unpack it, or use zip, gz or 7z",
    (b"rdx", b"\xfd7zxz", b"bzh"): "is an R, xz or bzip2 file; export it as CSV. The registered "
    "ipeadata_d.rda has no dates, and loads as `source: ibovespa`",
}


def find_layout(member: Member, options: Options) -> Reading | None:
    """Try each layout in turn, unless an earlier file of the source had the same header."""
    first_line, known = member.head().partition(b"\n")[0], options.siblings.headers
    if first_line in known:
        layout, separator = known[first_line]
        if reading := _recognised(layout, replace(member, separator=separator), options):
            return reading
    for layout in LAYOUTS:
        if reading := _recognised(layout, member, options):
            if separator := _separator_of_header(first_line, reading):
                known[first_line] = layout, separator
            return reading
    return None


def _recognised(layout: str, member: Member, options: Options) -> Reading | None:
    return import_module(f"{__name__}.{layout}").recognise(member, options)


def _separator_of_header(first_line: bytes, reading: Reading) -> str:
    """Return the separator of a text whose first line is its whole header, or else nothing."""
    if not reading.form:
        return ""
    from b3vol.data.reading.tables.delimited import SEPARATORS
    from b3vol.data.reading.tables.headers import plain

    for separator, name in SEPARATORS.items():
        names = map(plain, decode(first_line).split(separator))
        if reading.form == (f"text separated by {name}", *names):
            return separator
    return ""


def recognise(member: Member, options: Options) -> Reading:
    """Find the file's layout, or raise an error that says why it has none."""
    head = member.head()
    start = head.lstrip(b" \t\r\n\xef\xbb\xbf\xff\xfe").lower()
    if not start.strip(b"\0\r\n") and len(head) < 2**16:
        raise InputError(f"{member.label}: the file is empty")
    for marks, cause in _UNREADABLE.items():
        if start.startswith(marks):
            raise InputError(f"{member.label}: {cause}")
    if reading := find_layout(member, options):
        return reading
    from b3vol.data.reading.layouts.unrecognised import refusal

    raise refusal(member, options)
