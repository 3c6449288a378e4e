"""Tables with a column, or several, for each ticker, seen as one long table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

import numpy as np
import pyarrow as pa

from b3vol.data.reading.tables.cells import Cells, Sheet, is_missing
from b3vol.data.reading.tables.headers import roles
from b3vol.data.tickers import looks_like_ticker, same_ticker
from b3vol.errors import InputError

Columns = dict[str, int]  # Positions, by role.
Series = dict[str, Columns]  # By ticker.
_VALUES = ("open", "high", "low", "close", "price", "quantity", "variance", "return")
_ROWS_PER_CHUNK = 2**16
_MAIN_VALUES = ("close", "price", "variance", "return")
_BLOOMBERG = re.compile(r"([A-Z\d]\S*)(?: [A-Z]{2})? (?i:Equity|Index|Curncy|Comdty)")
# pandas writes the two levels of a column's name into Parquet as a tuple.
_TWO_LEVELS = re.compile(r"\('([^']*)', '([^']*)'\)")
_ECONOMATICA = re.compile(r"(?P<what>.*\b(?:prov|moeda|divs?|currency)\b.*)\s(?P<ticker>\S+)")
_LEVELS = ("ticker", "tickers", "symbol", "symbols")


def series_in_header(label: str, header: Sequence[str], wanted: Sequence[str]) -> Series:
    """Read headers such as `PETR4`, `PETR4.SA.Close` and Economatica's `Fechamento ... PETR4`."""
    pairs = [_ticker_and_rest(" ".join(name.split()), wanted) for name in header]
    return _series(label, *zip(*pairs, strict=True))


def series_in_two_rows(label: str, upper: Sequence[str], lower: Sequence[str]) -> Series:
    """Read a header like yfinance's, with the columns' roles in one row and tickers in another."""
    if not 2 <= len(upper) <= len(lower) or not upper[1]:
        return {}
    upper = spread(upper, len(lower))
    for what, whose in ((upper, lower), (lower, upper)):
        named = whose[0].lower() in _LEVELS
        unnamed = not whose[0] and all(re.fullmatch(r"\^?[A-Z][\w.=-]*", c) for c in whose[1:])
        if (named or (unnamed and not roles(whose, {}))) and "close" in roles(what[1:], {}):
            tickers = ["", *(name.upper().removesuffix(".SA") for name in whose[1:])]
            return _series(label, tickers, what)
    return {}


def spread(row: Sequence[str], width: int) -> list[str]:
    """Fill each blank from its left, as a workbook has a merged cell's text in its first column."""
    filled = [*row, *[""] * (width - len(row))]
    for column in range(1, width):
        filled[column] = filled[column] or filled[column - 1]
    return filled


def _ticker_and_rest(name: str, wanted: Sequence[str]) -> tuple[str, str]:
    def is_ticker(text: str) -> bool:
        return looks_like_ticker(text) or any(same_ticker(text, ticker) for ticker in wanted)

    if match := _BLOOMBERG.fullmatch(name):
        return match[1].upper(), "price"
    if match := _TWO_LEVELS.fullmatch(name):
        rest, ticker = match.groups() if roles([match[1]], {}) else match.groups()[::-1]
        return ticker.upper().removesuffix(".SA"), rest
    if is_ticker(name):
        return name.upper().removesuffix(".SA"), "price"
    if match := _ECONOMATICA.fullmatch(name):
        ticker = match["ticker"].split("<")[0]
        if ticker.isupper():
            return ticker, match["what"]
    for gap in re.finditer(r"[._ |]", name):
        left, right = name[: gap.start()], name[gap.end() :]
        for ticker, rest in ((left, right), (right, left)):
            if is_ticker(ticker) and roles([rest], {}):
                return ticker.upper().removesuffix(".SA"), rest
    return "", ""


def _series(label: str, tickers: Sequence[str], names: Sequence[str]) -> Series:
    found: Series = {}
    for ticker in filter(None, dict.fromkeys(tickers)):
        own = [name if whose == ticker else "" for whose, name in zip(tickers, names, strict=True)]
        columns = {role: column for role, column in roles(own, {}).items() if role in _VALUES}
        if price := next((own[columns[r]] for r in _MAIN_VALUES if r in columns), ""):
            if own.count(price) > 1:
                raise InputError(f"{label}: two columns hold the price of {ticker}; remove one")
            found[ticker] = columns
    return found


class LongSheet:
    """A wide sheet with its tickers stacked. Each row has a ticker, a stamp and the values."""

    def __init__(self, wide: Sheet, header: list[str], stamps: Columns, series: Series) -> None:
        self.wide, self.wide_header, self.stamps = wide, header, stamps
        self.width = max(i for i, name in enumerate(header) if name) + 1
        self.description, self.head, self.comments = wide.description, wide.head, wide.comments
        has_closes = any("close" in columns for columns in series.values())
        self.series = {
            ticker: {"close": c["price"], **c} if has_closes and "close" not in c else c
            for ticker, c in series.items()
        }
        self.values = [r for r in _VALUES if any(r in columns for columns in self.series.values())]
        self.columns = {role: i for i, role in enumerate(["ticker", *stamps, *self.values])}

    def is_of_a_series(self, column: int) -> bool:
        """Tell whether a column's name holds a ticker that is read, or one of the known fields."""
        name = self.wide_header[column]
        words = re.split(r"[^\w^$]+|_", name.upper())
        return bool(roles([name], {})) or not self.series.keys().isdisjoint(words)

    def field(self, column: int) -> str:
        """Return a column's name without its ticker, such as `Adj Close`."""
        name = " ".join(self.wide_header[column].split())
        return _ticker_and_rest(name, list(self.series))[1] or name

    def cells(self, first_row: int, width: int) -> Iterator[Cells]:
        for cells in self.wide.cells(first_row, self.width):
            # Tickers whose columns are of the same types go together, up to a chunk's size.
            alike = groupby(self._by_ticker(cells), lambda part: [c.type for c in part.columns])
            for _, group in alike:
                while parts := list(islice(group, 1 + _ROWS_PER_CHUNK // len(cells))):
                    columns = zip(*(part.columns for part in parts), strict=True)
                    lines = np.tile(cells.lines, len(parts))
                    long = Cells(cells.label, list(map(pa.concat_arrays, columns)), lines)
                    # A row of blanks only means that another ticker traded then.
                    values = long.columns[-len(self.values) :]
                    blank = np.logical_and.reduce([is_missing(column) for column in values])
                    if not blank.all():
                        yield long.where(~blank)

    def _by_ticker(self, cells: Cells) -> Iterator[Cells]:
        stamps = [cells.columns[column] for column in self.stamps.values()]
        absent = pa.nulls(len(cells), pa.float64())
        for ticker, columns in self.series.items():
            values = [cells.columns[columns[r]] if r in columns else absent for r in self.values]
            yield replace(cells, columns=[pa.repeat(ticker, len(cells)), *stamps, *values])
