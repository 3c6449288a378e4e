"""Daily prices, returns or variances of many tickers, held as whole columns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.data.days import Day
from b3vol.data.futures import root_of
from b3vol.data.hours import Schedule

ADJUSTMENTS = ("", "nothing", "splits", "everything")


@dataclass(frozen=True)
class DailyRows:
    """A row for each ticker and day, in that order.

    `codes` are positions in `tickers`, and `adjustments` in `ADJUSTMENTS`. `columns` are those of a
    `Day` of this `kind`, but for `seconds`.
    """

    kind: str
    tickers: list[str]
    codes: Ints
    dates: np.ndarray
    adjustments: Ints
    columns: dict[str, Floats]

    @classmethod
    def of(cls, days: Iterable[Day]) -> "DailyRows":
        """Gather at least one day, of one row each and sorted by ticker."""
        tickers: dict[str, int] = {}
        keys, values = [], []
        for day in days:
            code = tickers.setdefault(day.ticker, len(tickers))
            keys.append((code, day.day, ADJUSTMENTS.index(day.adjusted_for)))
            values.append([column[0] for column in day.columns.values()])
        codes, dates, adjustments = map(np.array, zip(*keys, strict=True))
        columns = dict(zip(day.columns, np.array(values).T, strict=True))
        del columns["seconds"]
        dates = dates.astype("datetime64[D]")
        return cls(day.kind, list(tickers), codes, dates, adjustments, columns)

    def __len__(self) -> int:
        return len(self.codes)

    def where(self, keep: Mask | slice) -> "DailyRows":
        return replace(
            self,
            codes=self.codes[keep],
            dates=self.dates[keep],
            adjustments=self.adjustments[keep],
            columns={name: values[keep] for name, values in self.columns.items()},
        )

    def batches(self, rows: int) -> Iterator["DailyRows"]:
        """Split into parts of about so many rows. A future's contracts stay together."""
        cuts = [0]
        for start in np.flatnonzero(np.diff(self.codes)) + 1:
            if start - cuts[-1] >= rows:
                before, after = (self.tickers[code] for code in self.codes[start - 1 : start + 1])
                if root_of(before) != root_of(after):
                    cuts.append(int(start))
        if len(self):
            yield from (self.where(slice(*ends)) for ends in pairwise([*cuts, len(self)]))

    def days(self, schedule: Schedule, by_date: bool = False) -> Iterator[Day]:
        order = np.argsort(self.dates, kind="stable") if by_date else np.arange(len(self))
        for row in order.tolist():
            ticker, when = self.tickers[self.codes[row]], self.dates[row].item()
            columns = {name: values[row : row + 1] for name, values in self.columns.items()}
            yield Day(
                ticker,
                when,
                *schedule.session(when, ticker),
                {"seconds": np.zeros(1), **columns},
                adjusted_for=ADJUSTMENTS[self.adjustments[row]],
            )
