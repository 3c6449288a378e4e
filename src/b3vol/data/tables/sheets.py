"""The ways in which a file can be seen as a table."""

from collections.abc import Iterator

from b3vol.data.archives import Member
from b3vol.data.tables.cells import Sheet
from b3vol.data.tables.delimited import delimited_sheets
from b3vol.data.tables.excel import excel_sheets


def sheets(member: Member) -> Iterator[Sheet]:
    return excel_sheets(member) if member.head(4).startswith(b"PK") else delimited_sheets(member)
