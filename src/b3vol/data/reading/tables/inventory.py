"""Entering a table's columns, and the lines around its rows, in the account."""

from collections.abc import Mapping, Sequence

from b3vol.data.reading.account import Account
from b3vol.data.reading.tables.cells import Sheet, is_number
from b3vol.data.reading.tables.headers import plain


def list_columns(account: Account, header: Sequence[str], used: Mapping[int, str]) -> None:
    """Enter every column. `used` has the role of each one that is read, by position."""
    names = [" ".join(name.split()) or f"column {i + 1}" for i, name in enumerate(header)]
    for position, role in used.items():
        account.add("column", f"{role}={names[position]}", "used")
    read = {plain(names[position]) for position in used}
    for position, name in enumerate(names):
        if position not in used:
            account.add("column", name, "unused")
            if plain(name) in read and header.count(header[position]) > 1:
                account.warn("column", f"has two columns named {name!r}; only the first is read")


def with_unnamed(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Add a blank name for each column that has values to the right of the header."""
    longer = (row for row in rows if len(row) > len(header))
    width = max((i + 1 for row in longer for i, cell in enumerate(row) if cell), default=0)
    return [*header, *[""] * (width - len(header))]


def list_other_lines(account: Account, sheet: Sheet, header_row: int) -> None:
    """Enter the lines above the header and the comments. The rows must have been read."""
    above = [cells for cells in sheet.head[: max(header_row, 0)] if any(cells)]
    if above:
        account.add("rows", "above the header", "unused", rows=len(above))
    if sum(cells[0][:1].isdecimal() and any(map(is_number, cells[1:])) for cells in above) > 1:
        account.warn("rows", f"the {len(above)} rows above its header look like data, and are left")
    if sheet.comments:
        account.add("rows", "comment", "unused", rows=len(sheet.comments))
