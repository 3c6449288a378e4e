"""Finding a text column that splits a table's rows into several series."""

from collections.abc import Mapping, Sequence

import pandas as pd

from b3vol.common.arrays import Floats, Ints
from b3vol.data.reading.records import DAY
from b3vol.data.reading.tables.cells import Cells, Words
from b3vol.data.tickers import looks_like_ticker, same_ticker
from b3vol.errors import InputError

_MOST_GROUPS = 500
# Two series lie further apart than a bid and an ask: by half a percent, and by two cents.
_APART, _CENTS = 1.005, 0.02
_EXTREMES = {"start": "min", "end": "max", "low": "min", "high": "max"}


def text_columns(rows: list[list[str]], width: int, roles: dict[str, int]) -> dict[int, set[str]]:
    """Return the distinct values of each column that holds words and has no role."""
    free = [i for i in range(width) if i not in roles.values()]
    values = {i: {row[i] for row in rows if i < len(row) and row[i]} for i in free}
    return {
        i: found for i, found in values.items() if any(v[0].isalpha() or v[0] == "^" for v in found)
    }


def ticker_column(texts: Mapping[int, set[str]], wanted: Sequence[str]) -> int | None:
    for column, values in texts.items():
        asked_for = any(same_ticker(value, ticker) for value in values for ticker in wanted)
        if asked_for or sum(map(looks_like_ticker, values)) > len(values) / 2:
            return column
    return None


class MixedSeriesCheck:
    """Refuses a table whose groups of rows trade at the same time and never at the same price.

    Sides and brokers make groups too, but those share their prices.
    """

    def __init__(self, names: Mapping[int, str]) -> None:
        self.names = names
        # For each column and chunk, the range of times and of prices of each day's groups.
        self.ranges: dict[int, list[pd.DataFrame]] = {column: [] for column in names}

    def add(self, cells: Cells, stamps: Ints, prices: Floats) -> None:
        for column in list(self.ranges):
            groups = Words.of(cells.text(column))
            if len(groups.texts) > _MOST_GROUPS:
                del self.ranges[column]
                continue
            rows = pd.DataFrame({"start": stamps, "end": stamps, "low": prices, "high": prices})
            rows = rows.assign(day=stamps // DAY, group=cells.text(column))[prices > 0]
            self.ranges[column].append(_ranges(rows))

    def conclude(self, label: str) -> None:
        for column, chunks in self.ranges.items():
            days = _ranges(pd.concat(chunks)).groupby("day", sort=False) if chunks else []
            verdicts = [_groups_apart(groups) for _, groups in days if len(groups) > 1]
            pairs = [pair for pair in verdicts if pair]
            if len(pairs) > len(verdicts) / 2:
                name = self.names[column]
                raise InputError(
                    f"{label}: the column {name!r} splits the rows into series at different "
                    f"prices, such as {pairs[0][0]!r} and {pairs[0][1]!r}. If it is the ticker, "
                    f"set `columns: {{ticker: {name}}}` or --column ticker={name}; if not, keep "
                    "one series in the file"
                )


def _ranges(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby(["day", "group"], sort=False, as_index=False).agg(_EXTREMES)


def _groups_apart(groups: pd.DataFrame) -> tuple[str, str] | None:
    """Name two groups that trade at once, on either side of a range of prices that no row has."""
    lowest, *others = sorted(groups.itertuples(), key=lambda row: row.low)
    first, last, ceiling = lowest.start, lowest.end, lowest.high
    for row in others:
        overlap = min(last, row.end) - max(first, row.start)
        at_once = overlap >= min(last - first, row.end - row.start) / 2
        lone_print = (row.start == row.end) != (first == last)
        if at_once and not lone_print and row.low > max(ceiling * _APART, ceiling + _CENTS):
            return lowest.group, row.group
        first, last, ceiling = min(first, row.start), max(last, row.end), max(ceiling, row.high)
    return None
