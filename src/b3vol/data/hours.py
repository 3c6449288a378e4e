"""Trading hours and trading days: B3's by default, or those that the user gives."""

import csv
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from dateutil.easter import easter

from b3vol.data.holidays import b3_holidays
from b3vol.data.tickers import canonical, has_futures_hours
from b3vol.errors import InputError, check_choice

B3_CALENDAR = "BVMF"
B3_TIMEZONE = "America/Sao_Paulo"
# Trading days in a week, for markets without holidays.
PLAIN_CALENDARS = {"weekdays": 5, "24/7": 7}
# The last seconds of a session, in which orders gather and nothing trades.
CLOSING_CALL = 300
_SHARES, _INDEX_FUTURE = "hours.csv", "index_future_hours.csv"
# No record dates the dollar future's hours. The latest close that is reported drops no real trade.
_DOLLAR_FUTURE_HOURS = 9 * 3600, 18 * 3600 + 1800
_ASH_WEDNESDAY_OPEN = 13 * 3600
_HOURS_LEEWAY = 40 * 60
# Below this many trades, a quiet start or end says nothing about the hours.
_LIQUID = 500
# pandas swaps the process's warning filters while it works out holidays, so threads take turns.
_HOLIDAY_LOCK = Lock()

Session = tuple[int, int]


class _Hours(NamedTuple):
    since: date
    session: Session
    assumed: bool


class _SingleDay(NamedTuple):
    """A day's own open and close, with None for one that is as usual."""

    opens: int | None = None
    closes: int | None = None


@cache
def to_seconds(clock: str) -> int:
    parts = [int(part) for part in clock.split(":")]
    return sum(part * unit for part, unit in zip(parts, (3600, 60, 1), strict=False))


def to_clock(seconds: float) -> str:
    return f"{int(seconds) // 3600:02d}:{int(seconds) // 60 % 60:02d}"


@dataclass(frozen=True)
class Schedule:
    """A market's trading hours by date, which are B3's unless `periods` replace them.

    Parameters
    ----------
    periods : sequence of dict
        Each has `open` and `close` as "HH:MM", and may have a first and a last day, `start` and
        `end`, as "YYYY-MM-DD". The last period that covers a day gives its hours.
    calendar : str or None
        "BVMF" (B3), another code of exchange_calendars, "weekdays" or "24/7". Only B3's shortens
        days such as Ash Wednesday, and never those of a period that names just that day.

    Raises
    ------
    ValueError
        If the calendar is unknown.

    Examples
    --------
    >>> Schedule([{"open": "10:00", "close": "16:00"}]).session(date(2014, 5, 8))
    (36000, 57600)
    """

    periods: Sequence[Mapping[str, Any]] = ()
    calendar: str | None = B3_CALENDAR

    def __post_init__(self) -> None:
        check_calendar(self.calendar)

    def session(self, day: date, ticker: str = "") -> Session:
        """Return the open and the close, in seconds after midnight."""
        table, on_b3 = _table_of(ticker), self.calendar == B3_CALENDAR
        own = _single_day(day, table) if on_b3 else _SingleDay()
        if not (period := self._period(day)):
            opens, closes = _usual_hours(day, table).session
            return own.opens or opens, own.closes or closes
        opens, closes = to_seconds(period["open"]), to_seconds(period["close"])
        if period.get("start") == period.get("end") == day.isoformat():
            return opens, closes
        # B3's odd days may shorten the user's hours, but never lengthen or empty them.
        cut = max(opens, own.opens or opens), min(closes, own.closes or closes)
        return cut if cut[0] < cut[1] else (opens, closes)

    def is_given(self, day: date) -> bool:
        """Tell whether one of `periods` gives the day's hours."""
        return self._period(day) is not None

    def is_assumed(self, day: date, ticker: str = "") -> bool:
        """Tell whether the day's hours are guessed, for lack of a record."""
        return not self._period(day) and _usual_hours(day, _table_of(ticker)).assumed

    def has_after_market(self, day: date, ticker: str) -> bool:
        """Tell whether the session is that of one of B3's shares, which an after-market follows."""
        if _table_of(ticker) != _SHARES or self.calendar not in (B3_CALENDAR, "weekdays"):
            return False
        return self.session(day, ticker)[1] == Schedule().session(day, ticker)[1]

    def _period(self, day: date) -> Mapping[str, Any] | None:
        iso = day.isoformat()
        for period in reversed(self.periods):
            if (period.get("start") or iso) <= iso <= (period.get("end") or iso):
                return period
        return None


def short_hours(kind: str, rows: int, span: tuple[float, float], session: Session) -> str:
    """Describe a busy day whose rows start late or end early, or else return ""."""
    (first, last), (opens, closes) = span, session
    if max(first - opens, closes - last) <= _HOURS_LEEWAY or (kind != "bars" and rows < _LIQUID):
        return ""
    return f"rows run {to_clock(first)}-{to_clock(last)}, not {to_clock(opens)}-{to_clock(closes)}"


def check_calendar(name: str | None) -> None:
    if name not in (None, B3_CALENDAR, *PLAIN_CALENDARS):
        from exchange_calendars import get_calendar_names

        check_choice("calendar", name, [*PLAIN_CALENDARS, *get_calendar_names()])


def b3_today() -> date:
    return datetime.now(ZoneInfo(B3_TIMEZONE)).date()


def trading_days(start: date, end: date, calendar: str = B3_CALENDAR) -> list[date]:
    """List the days on which the market trades, from `start` to `end`, both included."""
    check_calendar(calendar)
    days = [start + timedelta(offset) for offset in range((end - start).days + 1)]
    if calendar in PLAIN_CALENDARS:
        return [day for day in days if day.weekday() < PLAIN_CALENDARS[calendar]]
    if calendar == B3_CALENDAR:
        return [day for day in days if day.weekday() < 5 and day not in b3_holidays(day.year)]
    with _HOLIDAY_LOCK:
        from exchange_calendars import get_calendar

        exchange = get_calendar(calendar)
    earliest, latest = exchange.bound_min(), exchange.bound_max()
    if earliest and start < earliest.date():
        raise InputError(f"calendar {calendar}: its holidays are known from {earliest.date()} only")
    if latest and end > latest.date():
        raise InputError(f"calendar {calendar}: its holidays are known up to {latest.date()} only")
    return [day for day in days if exchange.day.is_on_offset(datetime.combine(day, time()))]


@cache
def _table_of(ticker: str) -> str | None:
    """Name the file with a ticker's dated hours. The dollar future has none."""
    if not has_futures_hours(ticker):
        return _SHARES
    return _INDEX_FUTURE if canonical(ticker).startswith(("WIN", "IND")) else None


@cache
def _usual_hours(day: date, table: str | None) -> _Hours:
    if table is None:
        return _Hours(day, _DOLLAR_FUTURE_HOURS, assumed=True)
    changes, _ = _read_table(table)
    if table == _SHARES and day >= changes[-1].since + timedelta(7):
        # B3 closes an hour earlier while New York keeps daylight saving time.
        summer = datetime.combine(day, time(12), ZoneInfo("America/New_York")).dst()
        return _Hours(day, (10 * 3600, (17 if summer else 18) * 3600), assumed=True)
    return changes[max(bisect_right(changes, day, key=lambda change: change.since) - 1, 0)]


@cache
def _single_day(day: date, table: str | None) -> _SingleDay:
    if day == easter(day.year) - timedelta(days=46):
        return _SingleDay(opens=_ASH_WEDNESDAY_OPEN)
    single_days = _read_table(table)[1] if table else {}
    return single_days.get(day, _SingleDay())


@cache
def _read_table(name: str) -> tuple[list[_Hours], dict[date, _SingleDay]]:
    """Read a table as the lasting changes of hours, and the hours of single days."""
    changes, single_days = [], {}
    with Path(__file__).with_name(name).open(encoding="utf-8") as table:
        for row in csv.DictReader(table):
            day, clocks = date.fromisoformat(row["from"]), (row["open"], row["close"])
            if row["only_that_day"]:
                single_days[day] = _SingleDay(*(to_seconds(at) if at else None for at in clocks))
            else:
                hours = to_seconds(row["open"]), to_seconds(row["close"])
                changes.append(_Hours(day, hours, row["evidence"] == "assumed"))
    return changes, single_days
