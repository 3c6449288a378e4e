"""The ways in which a file can be seen as a table."""

from functools import lru_cache

from b3vol.data.reading.archives import Member
from b3vol.data.reading.tables.cells import Sheet
from b3vol.data.reading.tables.columnar import FeatherSheet, ParquetSheet
from b3vol.data.reading.tables.delimited import delimited_sheets
from b3vol.data.reading.tables.excel import excel_sheets
from b3vol.data.reading.tables.headers import plain


@lru_cache(maxsize=1)
def sheets(member: Member) -> list[Sheet]:
    """List the file's sheets. They are cached, because each layout looks at them in turn."""
    if member.worksheet:
        return [member.worksheet]
    if member.head(4) == b"PAR1":
        return [ParquetSheet(member)]
    if member.head(6) == b"ARROW1":
        return [FeatherSheet(member)]
    if member.is_workbook():
        return list(excel_sheets(member))
    return list(delimited_sheets(member))


@lru_cache(maxsize=1)
def headers(member: Member) -> list[tuple[Sheet, int, list[str]]]:
    """List each row that could be the header: its sheet, its position and its plain names."""
    return [
        (sheet, row, [plain(cell[:100]) for cell in cells])
        for sheet in sheets(member)
        for row, cells in enumerate(sheet.head[: 1 if member.separator else None])
        if row < 5 or any(cell[:1].isalpha() for cell in cells)
    ]
