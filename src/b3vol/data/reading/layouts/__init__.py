"""File layouts, recognised from their content."""

from importlib import import_module

from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options, Reading
from b3vol.errors import InputError

# Each module has `recognise(member, file_name, options)`, which gives a Reading or None.
# They load on demand, in this order.
LAYOUTS = (
    "b3vol.data.reading.layouts.neg",
    "b3vol.data.reading.layouts.cotahist",
    "b3vol.data.reading.layouts.b3",
    "b3vol.data.reading.layouts.metatrader",
    "b3vol.data.reading.layouts.profit",
    "b3vol.data.reading.layouts.gethfdata",
    "b3vol.data.reading.layouts.index_grid",
    "b3vol.data.reading.layouts.headed",
    "b3vol.data.reading.layouts.headerless",
)
_UNREADABLE = {
    (
        b"<!doctype",
        b"<html",
        b"<?xml",
    ): "is a web page, not data; if Excel opens it, save it as .xlsx",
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
    from b3vol.data.reading.layouts.unrecognised import refusal

    raise refusal(member, options)
