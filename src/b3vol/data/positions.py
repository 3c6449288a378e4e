"""A table of positions: each ticker's money, negative if it is short."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from b3vol.common.warning_log import WarningLog
from b3vol.data.reading.archives import Member, members
from b3vol.data.reading.tables.cells import Cells, Words
from b3vol.data.reading.tables.headers import NAMES
from b3vol.data.reading.tables.numbers import decimal_evidence, parse_numbers
from b3vol.data.reading.tables.sheets import headers
from b3vol.errors import InputError

_POSITION = ("position", "positions", "posicao")
_SHORT = ("short", "sell", "sold", "venda", "vendido", "vendida")


def read_positions(source: Path | Member, warnings: WarningLog) -> dict[str, float]:
    """Read the columns `ticker` and `position`. A ticker's several rows are added up."""
    if isinstance(source, Path) and not source.is_file():
        raise InputError(f"positions: {source}: no such file")
    label = source.label if isinstance(source, Member) else str(source)
    found: dict[str, float] = {}
    for member in members(source):
        for ticker, position in _rows(member, warnings):
            if ticker == "TOTAL":
                warnings.add_distinct(label, "has a row of totals, which is left out")
                continue
            if ticker in found:
                warnings.add_distinct(label, f"lists {ticker} more than once, and the rows add up")
            found[ticker] = found.get(ticker, 0.0) + position
    if not found:
        raise InputError(f"{label}: has no positions")
    return found


def _rows(member: Member, warnings: WarningLog) -> Iterator[tuple[str, float]]:
    chunks, names, ticker, position = _cells(member)
    unread = [place for place in range(len(names)) if place not in (ticker, position)]
    if named := ", ".join(filter(None, (names[place] for place in unread))):
        warnings.add_distinct(member.label, f"only tickers and positions are read, and not {named}")
    mark, _, doubt = decimal_evidence(chunks, [position], others=False)
    if doubt:
        where = doubt.partition(" is ambiguous")[0]
        raise InputError(f"{where} may have decimals or thousands. Write it as 1500 or 1500.00")
    for cells in chunks:
        written = Words.of(cells.text(ticker))
        cells.refuse(ticker, ~written.map(bool), "is not a ticker")
        sizes = parse_numbers(cells, position, lambda: mark or ".")
        cells.refuse(position, ~np.isfinite(sizes), "is not an amount of money")
        for place in unread:
            is_short = Words.of(cells.text(place)).map(lambda text: text.strip().lower() in _SHORT)
            cells.refuse(place, is_short & (sizes > 0), "needs a minus sign before its position")
        tickers = written.map(lambda text: text.strip().upper())
        yield from zip(tickers.tolist(), sizes.tolist(), strict=True)


def _cells(member: Member) -> tuple[list[Cells], list[str], int, int]:
    """Return the rows, the headers, and the places of the tickers and of the positions."""
    for sheet, row, names in headers(member):
        tickers = [place for place, name in enumerate(names) if name in NAMES["ticker"]]
        positions = [place for place, name in enumerate(names) if name in _POSITION]
        if len(positions) > 1:
            raise InputError(f"{member.label}: has two columns of positions")
        if tickers and positions:
            width = max(place for place, name in enumerate(names) if name) + 1
            return list(sheet.cells(row + 1, width)), names[:width], tickers[0], positions[0]
    raise InputError(f"{member.label}: needs the columns `ticker` and `position`, in money")
