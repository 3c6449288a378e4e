"""Two files of one ticker whose prices were adjusted differently, found where they overlap."""

from collections import defaultdict
from datetime import date
from itertools import combinations

import numpy as np

from b3vol.data.reading.records import Fate, Reading, Records
from b3vol.errors import InputError

# Rounding stays below the first. One day alone may differ more, if it was saved mid-session.
_LEAST_DIFFERENCE, _LEAST_ON_ONE_DAY = 0.001, 0.05
DAYS_COMPARED = 3


class Overlaps:
    """Compares the first days that two files share, as an adjustment rescales the earlier days."""

    def __init__(self) -> None:
        self._ratios: dict[tuple[str, Reading, Reading], dict[date, float]] = defaultdict(dict)
        # The files from which some of a ticker's rows are kept.
        self.contributing: set[tuple[str, Reading]] = set()

    def add(self, ticker: str, day: date, pieces: dict[Reading, Records]) -> None:
        """Note a day of bars, once its rows have their fates."""
        for reading, rows in pieces.items():
            if (ticker, reading) not in self.contributing and (rows["fate"] == Fate.KEPT).any():
                self.contributing.add((ticker, reading))
        for one, other in combinations(pieces, 2):
            needs_more = len(self._ratios[ticker, one, other]) < DAYS_COMPARED
            if needs_more and (ratio := _ratio(pieces[one], pieces[other])):
                self.compare(ticker, one, other, day, ratio)

    def compare(self, ticker: str, one: Reading, other: Reading, day: date, ratio: float) -> None:
        """Note the `other` file's price over the first one's, on a day that they share."""
        self._ratios[ticker, one, other][day] = ratio

    def conclude(self) -> None:
        """Refuse to make one series from parts of two files that are on different scales."""
        for (ticker, one, other), ratios in self._ratios.items():
            if not ratios:
                continue
            logs = np.log(list(ratios.values()))
            least = _LEAST_DIFFERENCE if len(logs) > 1 else _LEAST_ON_ONE_DAY
            if _is_unnamed_sheet(one) and _is_unnamed_sheet(other) and (abs(logs) > least).any():
                raise InputError(
                    f"{one.account.file} and {other.account.file}: have different prices for "
                    f"{min(ratios)} or the days after, and nothing names their tickers. If each "
                    "sheet's title is its ticker, list those in `tickers` (--ticker)."
                )
            if not {(ticker, one), (ticker, other)} <= self.contributing:
                continue
            if (logs > least).all() or (logs < -least).all():
                ratio = np.exp(np.median(logs))
                raise InputError(
                    f"{one.account.file} and {other.account.file}: where they overlap, from "
                    f"{min(ratios)} on, the second's prices of {ticker} are {ratio:.4g} times the "
                    f"first's (a ratio of 1 to {1 / ratio:.4g}), as when two exports are adjusted "
                    "differently. Their join would be a false move. Export the period at once."
                )


def _is_unnamed_sheet(reading: Reading) -> bool:
    ticker = reading.account.find("ticker")
    return bool(reading.account.find("sheet") and ticker and ticker.status == "assumed")


def _ratio(one: Records, other: Records) -> float | None:
    """Return the usual ratio of the closes that end at the same time, or None if none do."""
    ends = (rows["stamp"] + rows["length"] for rows in (one, other))
    _, in_one, in_other = np.intersect1d(*ends, return_indices=True)
    first, second = one["close"][in_one], other["close"][in_other]
    valid = (first > 0) & (second > 0)
    return float(np.median(second[valid] / first[valid])) if valid.any() else None
