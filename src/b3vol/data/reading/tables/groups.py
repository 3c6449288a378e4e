"""A text column that splits a table's rows into several series."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from b3vol.common.arrays import Floats, Ints
from b3vol.data.reading.records import DAY
from b3vol.data.reading.tables.cells import Cells
from b3vol.data.tickers import looks_like_ticker, same_ticker
from b3vol.errors import InputError

_MOST_GROUPS = 500
# Further apart than the bid and the ask: half a percent, and two cents.
_APART, _CENTS = 1.005, 0.02


def text_columns(rows: Sequence[Sequence[str]], free: Sequence[int]) -> dict[int, set[str]]:
    """The values of those free columns that hold words, in the first rows."""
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


class GroupWatch:
    """Refuses a table whose groups trade at the same time and never at the same price.

    Sides and brokers make groups too, but theirs share their prices.
    """

    def __init__(self, names: Mapping[int, str]) -> None:
        self.names = dict(names)
        # By column and day, then by value: the first and last stamp, the lowest and highest price.
        self.spans: dict[tuple[int, int], dict[str, list[float]]] = {}

    def see(self, cells: Cells, stamps: Ints, prices: Floats) -> None:
        priced = prices > 0
        for column in list(self.names):
            encoded = cells.columns[column].cast(pa.string()).fill_null("").dictionary_encode()
            if len(encoded.dictionary) > _MOST_GROUPS:
                del self.names[column]
                continue
            values = encoded.dictionary.to_pylist()
            keys = (stamps // DAY * _MOST_GROUPS + encoded.indices.to_numpy())[priced]
            order = np.argsort(keys, kind="stable")
            found, starts = np.unique(keys[order], return_index=True)
            ends = [
                extreme.reduceat(series[priced][order], starts).tolist()
                for series in (stamps, prices)
                for extreme in (np.minimum, np.maximum)
            ]
            for key, *span in zip(found.tolist(), *ends, strict=True):
                day, code = divmod(key, _MOST_GROUPS)
                old = self.spans.setdefault((column, day), {}).setdefault(values[code], span)
                old[:] = [f(a, b) for f, a, b in zip((min, max) * 2, old, span, strict=True)]

    def conclude(self, label: str) -> None:
        for column, name in self.names.items():
            days = [groups for (its, _), groups in self.spans.items() if its == column]
            verdicts = [self._apart(groups) for groups in days if len(groups) > 1]
            pairs = list(filter(None, verdicts))
            if len(pairs) > len(verdicts) / 2:
                raise InputError(
                    f"{label}: the column {name!r} splits the rows into series at different "
                    f"prices, such as {pairs[0][0]!r} and {pairs[0][1]!r}. If it is the ticker, "
                    f"set `columns: {{ticker: {name}}}` or --column ticker={name}; if not, keep "
                    "one series in the file"
                )

    @staticmethod
    def _apart(groups: Mapping[str, list[float]]) -> tuple[str, str] | None:
        """Two groups on either side of a range of prices that no row has."""
        ranked = sorted(groups.items(), key=lambda group: group[1][2])
        lower, (first, last, _, ceiling) = ranked[0]
        for name, (start, end, low, high) in ranked[1:]:
            at_once = min(last, end) - max(first, start) >= min(last - first, end - start) / 2
            lone_print = (start == end) != (first == last)
            if at_once and not lone_print and low > max(ceiling * _APART, ceiling + _CENTS):
                return lower, name
            first, last, ceiling = min(first, start), max(last, end), max(ceiling, high)
        return None
