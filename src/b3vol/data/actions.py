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

from b3vol.data.days import Day
from b3vol.data.reading.archives import Member, members
from b3vol.data.reading.records import DAY, Options, to_date
from b3vol.data.reading.tables.headers import NAMES, full_header, plain
from b3vol.data.reading.tables.sheets import headers
from b3vol.data.reading.tables.table import Table
from b3vol.data.tickers import canonical, tickers_in_name
from b3vol.errors import InputError

# The table reader knows these roles as numbers.
_DIVIDEND, _RATIO = "open", "close"
_NAMES = {
    "ticker": NAMES["ticker"],
    "date": ["exdate", "dataex", *NAMES["date"], "timestamp", "datetime"],
    _DIVIDEND: ["dividend", "dividends", "dividendo", "dividendos", "provento", "proventos"],
    _RATIO: ["splitratio", "split", "splits", "stocksplits", "ratio", "desdobramento"],
}
_PRICES = ("price", "open", "high", "low", "close")


@dataclass(frozen=True)
class Action:
    """On its first day without the right. The dividend is per share held before any split."""

    day: date
    dividend: float
    ratio: float


@dataclass
class Actions:
    """By ticker, in order."""

    label: str = ""
    by_ticker: dict[str, list[Action]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def between(self, ticker: str, before: date, day: date) -> list[Action]:
        """Those after one trading day, up to and on the next."""
        own = self.by_ticker.get(canonical(ticker), [])
        first, last = (bisect_right(own, end, key=lambda a: a.day) for end in (before, day))
        return own[first:last]

    def correction(self, ticker: str, before: date, day: date, close: float) -> float:
        """What to add to the log return from `close`, the last price of the day `before`."""
        price = close
        for action in self.between(ticker, before, day):
            if action.dividend >= price:
                raise InputError(
                    f"{self.label}: {ticker}'s dividend of {action.dividend:g} on {action.day} is "
                    f"not below its price, {price:g}. Check `dividends`, and the units."
                )
            price = (price - action.dividend) / action.ratio
        return math.log(close / price)

    def confirms(self, ticker: str, before: date, day: date) -> bool:
        """A row with a ratio of 1 and no dividend says that the day's move was real."""
        return any((a.dividend, a.ratio) == (0, 1) for a in self.between(ticker, before, day))

    def remarks(self, tickers: Iterable[str]) -> list[str]:
        if self.label and not self.by_ticker.keys() & set(map(canonical, tickers)):
            return [f"{self.label}: has no split or dividend of these tickers"]
        return list(dict.fromkeys(self.notes))

    def adjusted(self, days: Iterable[Day]) -> Iterator[Day]:
        """One ticker's days, at the level of its first. No return within a day changes."""
        factor, before, close = 1.0, None, math.nan
        for day in days:
            prices = day["price" if day.kind == "trades" else "close"]
            if len(prices := prices[~np.isnan(prices)]):
                if before:
                    factor *= math.exp(self.correction(day.ticker, before, day.day, close))
                before, close = day.day, prices[-1]
            scaled = {name: factor * day[name] for name in _PRICES if name in day.columns}
            yield day if factor == 1 else replace(day, columns={**day.columns, **scaled})


def read_actions(
    source: Path | Member | None, dividends: str | None = None, tickers: Sequence[str] = ()
) -> Actions:
    """`dividends` is `as_paid`, or `split_adjusted` for amounts restated in today's shares."""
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
            found.notes.append(
                f"{found.label}: gives {ticker} the same dividend twice on {repeated[0].day}; "
                "both count"
            )
        found.by_ticker[ticker] = _as_paid(actions) if dividends == "split_adjusted" else actions
        if not dividends and splits and any(a.dividend and a.day <= splits[-1] for a in actions):
            found.notes += [
                f"{found.label}: has dividends before a split, which were taken as paid. If they "
                "are in today's shares, as Yahoo's are, set `dividends` to `split_adjusted`"
            ]
    return found


def linked_actions(files: Sequence[Path], links: Mapping[str, Any]) -> Actions:
    """For a job of the workflow, which has one file of actions or none."""
    return read_actions(files[0], links["dividends"], links["tickers"]) if files else Actions()


def _rows(member: Member, tickers: Sequence[str]) -> Iterator[tuple[str, Action]]:
    table = _table(member, tickers)
    for ticker, cells in table.by_ticker():
        numbers = [np.nan_to_num(table.numbers(cells, role)) for role in (_DIVIDEND, _RATIO)]
        for role, values in zip((_DIVIDEND, _RATIO), numbers, strict=True):
            if role in table.columns:
                cells.refuse(table.columns[role], (values < 0) | (values > 1e300), "is negative")
        days = table.stamps_as_written(cells)[0] // DAY
        for day, dividend, ratio in zip(days, *numbers, strict=True):
            # Yahoo writes a ratio of 0 where there is no split.
            if dividend or ratio:
                yield ticker, Action(to_date(day), float(dividend), float(ratio or 1))


def _table(member: Member, tickers: Sequence[str]) -> Table:
    for sheet, row, _ in headers(member):
        header = full_header(sheet.head[row], sheet.head[row + 1 :])
        names = list(map(plain, header))
        columns = {
            role: names.index(found)
            for role, known in _NAMES.items()
            if (found := next((name for name in known if name in names), None))
        }
        if "date" in columns and columns.keys() & {_DIVIDEND, _RATIO}:
            named = tickers_in_name(member.name, tickers) or list(tickers)
            if "ticker" not in columns and len(named) != 1:
                raise InputError(
                    f"{member.label}: does not say whose splits and dividends it holds. "
                    "Give it a `ticker` column."
                )
            options = Options(ticker=named[0] if "ticker" not in columns else None)
            return Table(sheet, row + 1, header, columns, options, (member.name,))
    raise InputError(
        f"{member.label}: a table of actions needs the columns `date` and `ticker`, "
        "with `split_ratio` or `dividend`"
    )


def _as_paid(actions: list[Action]) -> list[Action]:
    later = np.cumprod([action.ratio for action in actions][::-1])[::-1]
    return [replace(a, dividend=a.dividend * x) for a, x in zip(actions, later, strict=True)]
