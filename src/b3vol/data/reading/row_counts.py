"""How many rows each file has of each ticker and day, by fate."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple, get_type_hints

import numpy as np

from b3vol.data.reading.daily import Fates
from b3vol.data.reading.records import Fate

_FATES = [fate.name.lower() for fate in Fate]


class RowCount(NamedTuple):
    file: str
    ticker: str  # Empty, as is `day`, for rows that belong to no wanted ticker.
    day: str
    fate: str
    rows: int


COUNT_COLUMNS = get_type_hints(RowCount)


class RowCounts:
    """Daily data may have millions of counts, so those stay in columns until they are asked for."""

    def __init__(self) -> None:
        self._listed: list[RowCount] = []
        none = np.empty(0, int)
        self._daily = Fates([], none, none.astype("datetime64[D]"), none, none)
        self._files: Sequence[str] = ()

    def add_skipped(self, file: str, skipped: Mapping[str, int]) -> None:
        self._listed += [RowCount(file, "", "", fate, n) for fate, n in skipped.items() if n]

    def add_day(self, file: str, ticker: str, day: date, by_fate: Sequence[int]) -> None:
        for fate, rows in zip(_FATES, by_fate, strict=False):
            if rows:
                self._listed.append(RowCount(file, ticker, day.isoformat(), fate, rows))

    def add_daily(self, fates: Fates, files: Sequence[str]) -> None:
        self._daily, self._files = fates, files

    def rows(self) -> list[RowCount]:
        tickers, *columns = self._daily
        found = Counter(zip(*(column.tolist() for column in columns), strict=True))
        return self._listed + [
            RowCount(self._files[reading], tickers[code], day.isoformat(), _FATES[fate], rows)
            for (code, day, reading, fate), rows in sorted(found.items())
        ]

    def tickers(self) -> set[str]:
        return {count.ticker for count in self._listed if count.ticker} | {*self._daily.tickers}

    def span(self) -> tuple[str, str]:
        if len(dates := self._daily.dates):
            return str(dates.min()), str(dates.max())
        days = [count.day for count in self._listed if count.ticker]
        return min(days), max(days)

    def totals(self) -> Counter[str]:
        totals: Counter[str] = Counter()
        for count in self._listed:
            totals[count.fate] += count.rows
        daily = zip(_FATES, np.bincount(self._daily.fates).tolist(), strict=False)
        return totals + Counter(dict(daily))

    def lost_days(self) -> list[tuple[str, str]]:
        listed = [count for count in self._listed if count.ticker and count.fate != "no_value"]
        lost = {count[1:3] for count in listed} - {c[1:3] for c in listed if c.fate == "kept"}
        daily = self._daily
        keys = daily.codes.astype(np.int64) * 2**32 + daily.dates.view(int)
        rows = np.flatnonzero((daily.fates != Fate.KEPT) & (daily.fates != Fate.NO_VALUE))
        for row in rows[~np.isin(keys[rows], keys[daily.fates == Fate.KEPT], kind="sort")]:
            lost.add((daily.tickers[daily.codes[row]], str(daily.dates[row])))
        return sorted(lost)
