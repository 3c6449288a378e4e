"""File layouts, recognised from their content."""

from importlib import import_module

from b3vol.data.archives import Member
from b3vol.data.records import Options, Reading
from b3vol.errors import InputError

# Each module has `recognise(member, file_name, options)`, which gives a Reading or None.
# They load on demand, in this order.
LAYOUTS = ("b3vol.data.layouts.neg", "b3vol.data.layouts.table")


def recognise(member: Member, file_name: str, options: Options) -> Reading:
    if not member.head().strip(b" \t\r\n\xef\xbb\xbf\xff\xfe"):
        raise InputError(f"{member.label}: the file is empty")
    for layout in LAYOUTS:
        if reading := import_module(layout).recognise(member, file_name, options):
            return reading
    raise InputError(
        f"{member.label}, line 1: not a known layout, and no header names a time and a price. "
        "If it is a table, name its columns with the dataset's `columns` setting."
    )
