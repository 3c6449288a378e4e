"""A table of splits and dividends, and the overnight returns that it corrects."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.warning_log import WarningLog
from b3vol.data.reading.archives import Member, members
from b3vol.data.reading.records import DAY, Options, to_date
from b3vol.data.reading.tables.headers import NAMES, full_header, plain
from b3vol.data.reading.tables.sheets import headers
from b3vol.data.reading.tables.table import Table
from b3vol.data.tickers import canonical, tickers_in_name
from b3vol.errors import InputError

# The table reader parses only price columns as numbers, so these two borrow their roles.
_DIVIDEND, _RATIO = "open", "close"
_NAMES = {
    "ticker": NAMES["ticker"],
    "date": ["exdate", "dataex", *NAMES["date"], "timestamp", "datetime"],
    _DIVIDEND: ["dividend", "dividends", "dividendo", "dividendos", "provento", "proventos"],
    _RATIO: ["splitratio", "split", "splits", "stocksplits", "ratio", "desdobramento"],
}
_DIVIDENDS_IN_DOUBT = (
    "has dividends before a split, which were taken as paid. If they are in today's shares, as "
    "Yahoo's are, set `dividends` to `split_adjusted`"
)


@dataclass(frozen=True)
class Action:
    """A split or dividend on its ex-date. The dividend is per share before that day's split."""

    day: date
    dividend: float
    ratio: float


@dataclass
class Actions:
    """Each ticker's actions in order of date, from the table that `label` names."""

    label: str = ""
    by_ticker: dict[str, list[Action]] = field(default_factory=dict)
    warnings: WarningLog = field(default_factory=WarningLog)

    def between(self, ticker: str, before: date, day: date) -> list[Action]:
        """Return the actions dated after `before`, up to and including `day`."""
        own = self.by_ticker.get(canonical(ticker), [])
        first, last = (bisect_right(own, end, key=lambda a: a.day) for end in (before, day))
        return own[first:last]

    def correction(self, ticker: str, before: date, day: date, close: float) -> float:
        """Return what to add to the log return from `close`, the last price of the day `before`."""
        price = close
        for action in self.between(ticker, before, day):
            if action.dividend >= price:
                raise InputError(
                    f"{self.label}: {ticker}'s dividend of {action.dividend:g} on {action.day} is "
                    f"not below its price, {price:g}. Check `dividends`, and the units."
                )
            price = (price - action.dividend) / action.ratio
        return math.log(close / price)

    def corrections(self, ticker: str, days: Sequence[date], closes: Iterable[float]) -> Floats:
        """Return the `correction` of the return into each of a ticker's days; the first is 0."""
        if not self.by_ticker.get(canonical(ticker)):
            return np.zeros(len(days))
        steps = zip(days, days[1:], closes, strict=False)
        return np.array([0.0, *(self.correction(ticker, *step) for step in steps)])

    def confirms(self, ticker: str, before: date, day: date) -> bool:
        """Say whether a row with a ratio of 1 and no dividend marks the day's move as real."""
        return any((a.dividend, a.ratio) == (0, 1) for a in self.between(ticker, before, day))

    def warnings_for(self, tickers: Iterable[str]) -> WarningLog:
        """Return the table's warnings or, if it names none of these tickers, that one alone."""
        if not self.label or self.by_ticker.keys() & set(map(canonical, tickers)):
            return self.warnings
        warnings = WarningLog()
        warnings.add(self.label, "has no split or dividend of these tickers")
        return warnings


def read_actions(
    source: Path | Member | None, dividends: str | None = None, tickers: Sequence[str] = ()
) -> Actions:
    """Read a table of actions, whose `dividends` are `as_paid` or in today's shares."""
    if source is None:
        return Actions()
    if isinstance(source, Path) and not source.is_file():
        raise InputError(f"actions: {source}: no such file")
    found = Actions(source.label if isinstance(source, Member) else str(source))
    rows: dict[str, list[Action]] = {}
    for member in members(source):
        for ticker, action in _rows(member, tickers):
            rows.setdefault(canonical(ticker), []).append(action)
    for ticker, own in rows.items():
        actions = sorted(own, key=lambda a: (a.day, a.ratio != 1, a.dividend))
        splits = [action.day for action in actions if action.ratio != 1]
        if len(set(splits)) < len(splits):
            raise InputError(f"{found.label}: gives {ticker} two splits on one day")
        if repeated := [a for a, b in pairwise(actions) if a == b and a.dividend]:
            # Two equal instalments are common, and so is a row pasted twice.
            text = f"gives {ticker} the same dividend twice on {repeated[0].day}; both count"
            found.warnings.add_distinct(found.label, text)
        found.by_ticker[ticker] = _as_paid(actions) if dividends == "split_adjusted" else actions
        if not dividends and splits and any(a.dividend and a.day <= splits[-1] for a in actions):
            found.warnings.add_distinct(found.label, _DIVIDENDS_IN_DOUBT)
    return found


def linked_actions(files: Sequence[Path], links: Mapping[str, Any]) -> Actions:
    """Read the actions of a workflow job, whose `files` hold one table or none."""
    return read_actions(files[0], links["dividends"], links["tickers"]) if files else Actions()


def _rows(member: Member, tickers: Sequence[str]) -> Iterator[tuple[str, Action]]:
    table = _table(member, tickers)
    for ticker, cells in table.by_ticker():
        numbers = [np.nan_to_num(table.numbers(cells, role)) for role in (_DIVIDEND, _RATIO)]
        for role, values in zip((_DIVIDEND, _RATIO), numbers, strict=True):
            if role in table.columns:
                cells.refuse(table.columns[role], (values < 0) | (values > 1e300), "is negative")
        days = table.stamps_as_written(cells).values // DAY
        for day, dividend, ratio in zip(days, *numbers, strict=True):
            # Yahoo writes a ratio of 0 where there is no split.
            if dividend or ratio:
                yield ticker, Action(to_date(day), float(dividend), float(ratio or 1))


def _table(member: Member, tickers: Sequence[str]) -> Table:
    for sheet, row, _ in headers(member):
        header = full_header(sheet.head[row], sheet.head[row + 1 :])
        names = list(map(plain, header))
        # Where several headers could be a role's, the first in `_NAMES` wins.
        present = {role: [n for n in known if n in names] for role, known in _NAMES.items()}
        columns = {role: names.index(found[0]) for role, found in present.items() if found}
        if "date" in columns and columns.keys() & {_DIVIDEND, _RATIO}:
            named = tickers_in_name(member.name, tickers) or list(tickers)
            if "ticker" not in columns and len(named) != 1:
                raise InputError(
                    f"{member.label}: does not say whose splits and dividends it holds. "
                    "Give it a `ticker` column."
                )
            options = Options(ticker=named[0] if "ticker" not in columns else None)
            return Table(member, sheet, row + 1, header, columns, options)
    raise InputError(
        f"{member.label}: a table of actions needs the columns `date` and `ticker`, "
        "with `split_ratio` or `dividend`"
    )


def _as_paid(actions: list[Action]) -> list[Action]:
    """Multiply each dividend by the ratios of its own day's split and of all later ones."""
    later = np.cumprod([action.ratio for action in actions][::-1])[::-1]
    return [replace(a, dividend=a.dividend * x) for a, x in zip(actions, later, strict=True)]
