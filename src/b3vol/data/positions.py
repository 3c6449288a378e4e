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


def read_positions(source: Path | Member, warnings: WarningLog) -> dict[str, float]:
    """Read the columns `ticker` and `position`. A ticker's several rows are added up."""
    if isinstance(source, Path) and not source.is_file():
        raise InputError(f"positions: {source}: no such file")
    label = source.label if isinstance(source, Member) else str(source)
    found: dict[str, float] = {}
    for member in members(source):
        for ticker, position in _rows(member):
            if ticker == "TOTAL":
                warnings.add_distinct(label, "has a row of totals, which is left out")
                continue
            if ticker in found:
                warnings.add_distinct(label, f"lists {ticker} more than once, and the rows add up")
            found[ticker] = found.get(ticker, 0.0) + position
    if not found:
        raise InputError(f"{label}: has no positions")
    return found


def _rows(member: Member) -> Iterator[tuple[str, float]]:
    chunks, ticker, position = _cells(member)
    mark, _, doubt = decimal_evidence(chunks, [position], others=False)
    if doubt:
        where = doubt.partition(" is ambiguous")[0]
        raise InputError(f"{where} may have decimals or thousands. Write it as 1500 or 1500.00")
    for cells in chunks:
        written = Words.of(cells.text(ticker))
        cells.refuse(ticker, ~written.map(bool), "is not a ticker")
        sizes = parse_numbers(cells, position, lambda: mark or ".")
        cells.refuse(position, ~np.isfinite(sizes), "is not an amount of money")
        yield from zip(written.map(str.upper).tolist(), sizes.tolist(), strict=True)


def _cells(member: Member) -> tuple[list[Cells], int, int]:
    """Return the rows, and the places of the tickers and of the positions."""
    for sheet, row, names in headers(member):
        tickers = [place for place, name in enumerate(names) if name in NAMES["ticker"]]
        positions = [place for place, name in enumerate(names) if name in _POSITION]
        if len(positions) > 1:
            raise InputError(f"{member.label}: has two columns of positions")
        if tickers and positions:
            width = max(place for place, name in enumerate(names) if name) + 1
            return list(sheet.cells(row + 1, width)), tickers[0], positions[0]
    raise InputError(f"{member.label}: needs the columns `ticker` and `position`, in money")
