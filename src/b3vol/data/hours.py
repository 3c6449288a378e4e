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

from b3vol.data.tickers import has_futures_hours
from b3vol.errors import InputError, check_choice

B3_CALENDAR = "BVMF"
B3_TIMEZONE = "America/Sao_Paulo"
# Trading days in a week, for markets without holidays.
PLAIN_CALENDARS = {"weekdays": 5, "24/7": 7}
# The last seconds of a session, in which orders gather and nothing trades.
CLOSING_CALL = 300
_FUTURES_HOURS = 9 * 3600, 18 * 3600 + 1800
_ASH_WEDNESDAY_OPEN = 13 * 3600
# pandas swaps the process's warning filters while it works out holidays, so threads take turns.
_HOLIDAY_LOCK = Lock()

Session = tuple[int, int]


class _Hours(NamedTuple):
    since: date
    session: Session
    assumed: bool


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
        if period := self._period(day):
            hours = to_seconds(period["open"]), to_seconds(period["close"])
            if period.get("start") == period.get("end") == day.isoformat():
                return hours
        else:
            hours = _FUTURES_HOURS if has_futures_hours(ticker) else _usual_b3_hours(day).session
        return _shortened(day, hours) if self.calendar == B3_CALENDAR else hours

    def is_assumed(self, day: date, ticker: str = "") -> bool:
        """Tell whether the day's hours are guessed from the season, for lack of a record."""
        return not (self._period(day) or has_futures_hours(ticker)) and _usual_b3_hours(day).assumed

    def _period(self, day: date) -> Mapping[str, Any] | None:
        iso = day.isoformat()
        for period in reversed(self.periods):
            if (period.get("start") or iso) <= iso <= (period.get("end") or iso):
                return period
        return None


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
    with _HOLIDAY_LOCK:
        if calendar == B3_CALENDAR:
            holidays = _b3_holidays(start.year, end.year)
            return [day for day in days if day.weekday() < 5 and day not in holidays]
        from exchange_calendars import get_calendar

        exchange = get_calendar(calendar)
    earliest, latest = exchange.bound_min(), exchange.bound_max()
    if earliest and start < earliest.date():
        raise InputError(f"calendar {calendar}: its holidays are known from {earliest.date()} only")
    if latest and end > latest.date():
        raise InputError(f"calendar {calendar}: its holidays are known up to {latest.date()} only")
    return [day for day in days if exchange.day.is_on_offset(datetime.combine(day, time()))]


@cache
def _b3_holidays(first_year: int, last_year: int) -> set[date]:
    from exchange_calendars.exchange_calendar_bvmf import BVMFExchangeCalendar

    class Rules(BVMFExchangeCalendar):
        def __init__(self) -> None:
            """Skip building the sessions, which takes half a second for 230 years of holidays."""

    rules = Rules()
    regular = rules.regular_holidays.holidays(date(first_year, 1, 1), date(last_year, 12, 31))
    return {holiday.date() for holiday in [*regular, *rules.adhoc_holidays]}


@cache
def _usual_b3_hours(day: date) -> _Hours:
    changes, _ = _b3_table()
    if day >= changes[-1].since + timedelta(7):
        # B3 closes an hour earlier while New York keeps daylight saving time.
        summer = datetime.combine(day, time(12), ZoneInfo("America/New_York")).dst()
        return _Hours(day, (10 * 3600, (17 if summer else 18) * 3600), assumed=True)
    return changes[max(bisect_right(changes, day, key=lambda change: change.since) - 1, 0)]


@cache
def _shortened(day: date, hours: Session) -> Session:
    """Cut the hours on Ash Wednesday and on B3's other short days."""
    _, single_days = _b3_table()
    opens, closes = single_days.get(day, hours)
    if day == easter(day.year) - timedelta(days=46):
        opens = _ASH_WEDNESDAY_OPEN
    opens, closes = max(opens, hours[0]), min(closes, hours[1])
    return (opens, closes) if opens < closes else hours


@cache
def _b3_table() -> tuple[list[_Hours], dict[date, Session]]:
    """Read `hours.csv` as the lasting changes of hours, and the hours of single days."""
    changes, single_days = [], {}
    with Path(__file__).with_name("hours.csv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table):
            day = date.fromisoformat(row["from"])
            hours = to_seconds(row["open"]), to_seconds(row["close"])
            if row["only_that_day"]:
                single_days[day] = hours
            else:
                changes.append(_Hours(day, hours, row["evidence"] == "assumed"))
    return changes, single_days
