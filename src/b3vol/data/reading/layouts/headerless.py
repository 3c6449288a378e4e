"""A table without a header, such as Profit's bars: perhaps a ticker, the time, then prices."""

import re
from collections.abc import Sized

from b3vol.data.dates import readings
from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options, Reading
from b3vol.data.reading.tables.cells import is_number
from b3vol.data.reading.tables.kinds import read_table
from b3vol.data.reading.tables.sheets import sheets
from b3vol.data.reading.tables.table import Table
from b3vol.errors import InputError

# A row's shape has a letter for each cell: word, date, time, whole stamp, number, or _ if blank.
_SHAPE = re.compile(r"(w?(?:dt|d|s))(n+)")
_ROLES = {"w": "ticker", "d": "date", "t": "time", "s": "time"}
_OHLC = ("open", "high", "low", "close")
_NUMBER, _TIME = re.compile(r"\d[\d.,]*"), re.compile(r"\d\d?:\d\d[\d:.,]*")
_PROFIT_SHAPES = ("wdtnnnnnn", "wdnnnnnn")


def recognise(member: Member, options: Options) -> Reading | None:
    if options.columns:
        by_position = all(map(str.isdecimal, options.columns.values()))
        return _by_position(member, options) if by_position else None
    for sheet in sheets(member):
        row = next((i for i, cells in enumerate(sheet.head) if any(cells)), 0)
        cells = sheet.head[row] if sheet.head else []
        shape = "".join(_kind(cell, position) for position, cell in enumerate(cells)).rstrip("_")
        match = _SHAPE.fullmatch(shape)
        if not match or len(match[2]) == 3:
            continue
        count = len(match[2])
        names = [_ROLES[letter] for letter in match[1]]
        names += ("price", "quantity")[:count] if count < 3 else _OHLC
        profit = shape in _PROFIT_SHAPES and "," in cells[len(names) - 1]
        columns = {name: position for position, name in enumerate(names)}
        table = Table(member, sheet, row, _header(shape), columns, options, brazilian=profit)
        _check_order(table)
        return read_table("Profit" if profit else "table without a header", table)
    return None


def _by_position(member: Member, options: Options) -> Reading | None:
    """Read the columns at the positions that `columns` gives, from the first row with a price."""
    columns = {role: int(position) - 1 for role, position in options.columns.items()}
    price = columns.get("price", columns.get("close"))
    if price is None or not columns.keys() & {"date", "time"} or min(columns.values()) < 0:
        raise InputError(f"{member.label}: `columns` must give a time and a price, counting from 1")
    for sheet in sheets(member):
        for row, cells in enumerate(sheet.head):
            if len(cells) <= max(columns.values()) or not is_number(cells[price]):
                continue
            # A row with a blank price is data too, and must be counted.
            stamp = columns.get("date", columns.get("time", 0))
            while row and "".join(sheet.head[row - 1][stamp : stamp + 1])[:1].isdecimal():
                row -= 1
            header = _header(sheet.head[row])
            table = Table(member, sheet, row, header, columns, options)
            return read_table("table without a header", table)
    raise InputError(
        f"{member.label}: no row has {max(columns.values()) + 1} columns with a number in column "
        f"{price + 1}, where `columns` puts the price"
    )


def _header(cells: Sized) -> list[str]:
    return [f"column {position + 1}" for position in range(len(cells))]


def _kind(cell: str, position: int) -> str:
    day, _, clock = cell.replace("T", " ").partition(" ")
    if position < 2 and readings(day):
        return "s" if clock else "d"
    if _TIME.fullmatch(cell):
        return "t"
    if _NUMBER.fullmatch(cell):
        return "n"
    return "w" if cell else "_"


def _check_order(table: Table) -> None:
    """Refuse the table unless its numbers bear out the guess at what each column is."""
    cells = next(table.chunks())
    if "open" in table.columns:
        opens, high, low, close = (table.numbers(cells, role) for role in _OHLC)
        fits = ((high >= opens) & (high >= close) & (low <= opens) & (low <= close)).mean() > 0.99
    else:
        prices, sizes = table.numbers(cells, "price"), table.numbers(cells, "quantity", absent=1)
        whole_sizes, whole_prices = (sizes % 1 == 0).all(), not (prices % 1).any()
        fits = whole_sizes and not (whole_prices and "quantity" in table.columns)
    if not fits:
        raise InputError(
            f"{cells.label}, line {cells.lines[0]}: has no header, and its numbers are not a price "
            "and a quantity, nor open, high, low and close. Add a line that names the columns, or "
            "give their positions in `columns`."
        )
