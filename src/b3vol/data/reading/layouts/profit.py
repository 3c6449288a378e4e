"""Nelogica Profit's export of trades. Its bars have no header, and are read as such."""

from b3vol.data.reading.archives import Member
from b3vol.data.reading.records import Options, Reading
from b3vol.data.reading.tables.headers import roles
from b3vol.data.reading.tables.kinds import read_table
from b3vol.data.reading.tables.sheets import headers
from b3vol.data.reading.tables.table import Table

_NAMES = {"data", "hora", "preco", "quantidade", "comprador", "vendedor"}


def recognise(member: Member, options: Options) -> Reading | None:
    for sheet, row, names in headers(member):
        if {name.removeprefix("agente") for name in names} >= _NAMES:
            header = sheet.head[row]
            if columns := roles(header, options.columns):
                table = Table(member, sheet, row + 1, header, columns, options, brazilian=True)
                return read_table("Profit", table, "trades")
    return None
