"""Why a file is no known layout, and what would make it one."""

from collections.abc import Sequence

from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options
from b3vol.data.reading.tables.cells import is_number
from b3vol.data.reading.tables.headers import full_header, plain, roles
from b3vol.data.reading.tables.sheets import headers
from b3vol.errors import InputError


def refusal(member: Member, options: Options) -> InputError:
    given = options.columns

    def promise(candidate: tuple[int, list[str]]) -> tuple[int, int, int]:
        row, cells = candidate
        named = sum(plain(name) in map(plain, cells) for name in given.values())
        return named, len(roles(cells, {})) * (len(cells) > 1), len(cells) * (row < 5)

    rows = [
        (row, full_header(sheet.head[row], sheet.head[row + 1 :]))
        for sheet, row, _ in headers(member)
        if sheet.description != "text separated by spaces"
        or not _is_split_otherwise(sheet.head[row])
    ]
    row, header = max(rows, key=promise, default=(0, []))
    return InputError(f"{member.label}, line {row + 1}: {_cause(header, options)}")


def _is_split_otherwise(cells: Sequence[str]) -> bool:
    return any(mark in cell for cell in cells for mark in ";,|\t")


def _cause(header: list[str], options: Options) -> str:
    shown = ", ".join(" ".join(name.split())[:30] for name in header[:12] if name)
    shown += ", ..." * (len(header) > 12)
    if len(header) < 2:
        return "not a known layout, nor a table: no separator splits its rows into columns"
    if not roles(header, {}) and any(map(is_number, header)):
        return (
            f"has no header; its first row is {shown}. Add a line that names the columns, or give "
            "their positions, as in `columns: {time: 1, price: 2}` or --column time=1"
        )
    for role, name in options.columns.items():
        if plain(name) not in map(plain, header):
            return f"has no column {name!r}, which `columns` names as the {role}; it has {shown}"
    found = roles(header, options.columns).keys()
    missing = [r[0] for r in (("time", "date"), ("price", "close")) if not found & set(r)]
    if not missing:
        return "not a known layout"
    way_on = f"Name it with the `columns` setting, or --column {missing[0]}=HEADER"
    if missing == ["price"]:
        way_on += "; a column headed by a ticker is read once that ticker is asked for"
    return f"no column is known to hold the {' or the '.join(missing)}; it has {shown}. {way_on}"
