"""File layouts, recognised from their content."""

from importlib import import_module

from b3vol.data.archives import Member
from b3vol.data.records import Options, Reading
from b3vol.errors import InputError

# Each module has `recognise(member, file_name, options)`, which gives a Reading or None.
# They load on demand, in this order.
LAYOUTS = (
    "b3vol.data.layouts.neg",
    "b3vol.data.layouts.cotahist",
    "b3vol.data.layouts.b3",
    "b3vol.data.layouts.metatrader",
    "b3vol.data.layouts.profit",
    "b3vol.data.layouts.table",
    "b3vol.data.layouts.headerless",
)
_UNREADABLE = {
    (b"\xd0\xcf\x11\xe0",): "is an old Excel workbook; save it as .xlsx or CSV",
    (b"<!doctype", b"<html", b"<?xml"): "is a web page, not data",
    (b"rar!",): "is a RAR archive; unpack it, or use zip, gz or 7z",
    (b"rdx", b"\xfd7zxz", b"bzh"): (
        "is an R, xz or bzip2 file; export it as CSV. The registered ipeadata_d.rda has no dates, "
        "and loads as `source: ibovespa`"
    ),
}


def recognise(member: Member, file_name: str, options: Options) -> Reading:
    head = member.head()
    start = head.lstrip(b" \t\r\n\xef\xbb\xbf\xff\xfe").lower()
    if not start.strip(b"\0\r\n") and len(head) < 2**16:
        raise InputError(f"{member.label}: the file is empty")
    for marks, cause in _UNREADABLE.items():
        if start.startswith(marks):
            raise InputError(f"{member.label}: {cause}")
    for layout in LAYOUTS:
        if reading := import_module(layout).recognise(member, file_name, options):
            return reading
    named = (
        f" It has no header with {', '.join(options.columns.values())}." if options.columns else ""
    )
    raise InputError(
        f"{member.label}, line 1: not a known layout, and no header names a time and a price."
        f"{named} If it is a table, name its columns with the dataset's `columns` setting."
    )
