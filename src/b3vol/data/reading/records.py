"""What every layout hands to ingestion: typed rows, each with its fate."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum
from functools import cached_property
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from b3vol.data.hours import B3_TIMEZONE, Schedule
from b3vol.data.tickers import canonical, readable, tickers_in_name
from b3vol.errors import InputError, check_choice

MICRO = 1_000_000
DAY = 86_400 * MICRO
NO_NUMBER = -1

# `stamp` is the market's wall clock, in microseconds since 1970.
TRADE = np.dtype(
    [("stamp", "i8"), ("price", "f8"), ("quantity", "f8"), ("number", "i8"), ("fate", "i8")]
)
# A bar's `stamp` is its start and its `length` is in microseconds. A daily price has length 0.
BAR = np.dtype(
    [(name, "i8") for name in ("stamp", "length", "stamped_at_end", "fate")]
    + [(name, "f8") for name in ("open", "high", "low", "close")]
)
Records = NDArray[np.void]


_CHOICES = {
    "kind": ("trades", "bars", "daily"),
    "stamp": ("start", "end"),
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy"),
}


class Fate(IntEnum):
    """Whether a row is kept, or why it is dropped."""

    KEPT = 0
    CANCELLED = 1
    QUOTE = 2
    BAD_PRICE = 3
    BAD_QUANTITY = 4
    DUPLICATE = 5
    BEFORE_OPEN = 6
    AFTER_CLOSE = 7
    CONFLICTING = 8
    AFTER_MARKET = 9


def to_date(day_number: int) -> date:
    return date(1970, 1, 1) + timedelta(int(day_number))


def drop_rows(records: Records, where: NDArray[np.bool_], fate: Fate) -> None:
    """Drop the marked rows for this reason, unless an earlier reason has dropped them."""
    if where.any():
        records["fate"][where & (records["fate"] == Fate.KEPT)] = fate


@dataclass(frozen=True)
class Options:
    """The dataset's settings that bear on reading a file."""

    tickers: Sequence[str] = ()
    # For a file with no ticker column, when the register knows what it holds.
    ticker: str | None = None
    schedule: Schedule = field(default_factory=Schedule)
    kind: str | None = None
    stamp: str | None = None
    bar_minutes: float | None = None
    timezone: str = B3_TIMEZONE
    file_timezone: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    # The prices will be adjusted later, and so must not be already.
    unadjusted: bool = False
    # By file, whether its ticker came from its name. A file that has a ticker column is not here.
    named: dict[str, bool] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        for key, choices in _CHOICES.items():
            if getattr(self, key) is not None:
                check_choice(key, getattr(self, key), choices)

    def wanted_as(self, name: str) -> str | None:
        """Spell a ticker as it was asked for. Return None if it was not asked for."""
        if not self.tickers:
            return name
        return self._spellings.get(name.upper()) or self._spellings.get(canonical(name))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {canonical(t): t for t in self.tickers} | {t.upper(): t for t in self.tickers}

    def sole_ticker(self, label: str, *names: str) -> str:
        """Find the ticker of a file without a ticker column, from its `names` if possible."""
        if self.ticker:
            return self.ticker
        for name in names:
            if len(found := tickers_in_name(name, self.tickers)) > 1:
                raise InputError(
                    f"{label}: has no ticker column, and its name holds {' and '.join(found)}. "
                    "Leave one in the name."
                )
            if found:
                self.named[label] = True
                return found[0]
        if len(self.tickers) > 1:
            raise InputError(
                f"{label}: has no ticker column, and its name holds none of `tickers`. "
                "Put the ticker in the file's name, or give the file its own dataset."
            )
        if self.tickers:
            self.named[label] = False
        return self.tickers[0] if self.tickers else readable(PurePath(names[-1]).name).split(".")[0]


@dataclass
class Reading:
    """One recognised file. `skipped` counts the rows that belong to no wanted ticker and day."""

    layout: str
    kind: str
    rows: Iterator[tuple[str, Records]]
    skipped: Counter[str]
    details: Callable[[], dict[str, str]] = dict
    # What the user should know, complete once the rows have been read.
    notes: list[str] = field(default_factory=list)
