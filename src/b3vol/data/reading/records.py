"""What every layout hands to ingestion: typed rows, each with its fate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from b3vol.data.days import MAIN_COLUMN, READY_MADE
from b3vol.data.hours import B3_TIMEZONE, Schedule
from b3vol.data.reading.account import Account
from b3vol.data.reading.siblings import Form, Siblings
from b3vol.data.tickers import canonical
from b3vol.errors import check_choice

MICRO = 1_000_000
DAY = 86_400 * MICRO
NO_NUMBER = NO_COUNT = -1

# `stamp` is the market's wall clock, in microseconds since 1970.
TRADE = np.dtype(
    [("stamp", "i8"), ("price", "f8"), ("quantity", "f8"), ("number", "i8"), ("fate", "i8")]
)
# A layout gives a bar's `stamp` as written. Once the source's clock is settled, that becomes its
# start, and its `length` is in microseconds. A daily price has length 0. `trades` is a bar's count
# of trades, or `NO_COUNT` if no column gives one.
BAR = np.dtype(
    [(name, "i8") for name in ("stamp", "length", "stamped_at_end", "fate")]
    + [(name, "f8") for name in ("open", "high", "low", "close", "trades")]
)
MEASURED = np.dtype(
    [("stamp", "i8"), ("fate", "i8")] + [(name, "f8") for name in READY_MADE["variances"]]
)
Records = NDArray[np.void]


_CHOICES = {
    "kind": tuple(MAIN_COLUMN),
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
    NO_VALUE = 10


def to_date(day_number: int) -> date:
    return date(1970, 1, 1) + timedelta(int(day_number))


def joined(parts: Sequence[Records]) -> Records:
    """Concatenate records as bytes, which spares NumPy comparing their fields for each part."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(parts[0].dtype)


def drop_rows(records: Records, where: NDArray[np.bool_], fate: Fate) -> None:
    """Drop the marked rows for this reason, unless an earlier reason has dropped them."""
    if np.count_nonzero(where):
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
    unit: Sequence[str] = ()
    adjusted_for: str | None = None
    siblings: Siblings = field(default_factory=Siblings, compare=False)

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


@dataclass(eq=False)
class Reading:
    """One recognised file or worksheet. Those of one `form` are judged together."""

    layout: str
    kind: str
    rows: Iterator[tuple[str, Records]]
    account: Account
    form: Form = ()
    # The program that wrote these bars, if it is known to stamp them at their start.
    stamps_the_start: str = ""

    def __post_init__(self) -> None:
        self.account.add("layout", self.layout, "inferred")
        if not self.account.find("kind"):
            self.account.add("kind", self.kind, "inferred", "the layout holds no other")
