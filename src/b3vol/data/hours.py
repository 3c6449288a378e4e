"""Trading hours by date: B3's dated table, under the user's own periods."""

import csv
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from dateutil.easter import easter

from b3vol.data.tickers import has_futures_hours
from b3vol.errors import InputError

B3_CALENDAR = "BVMF"
B3_TIMEZONE = "America/Sao_Paulo"
# Trading days in a week, for markets without holidays.
PLAIN_CALENDARS = {"weekdays": 5, "24/7": 7}
CLOSING_CALL = 300
_FUTURES_HOURS = 9 * 3600, 18 * 3600 + 1800
_ASH_WEDNESDAY_OPEN = 13 * 3600

Session = tuple[int, int]


def to_seconds(clock: str) -> int:
    parts = [int(part) for part in clock.split(":")]
    return sum(part * unit for part, unit in zip(parts, (3600, 60, 1), strict=False))


def to_clock(seconds: float) -> str:
    return f"{int(seconds) // 3600:02d}:{int(seconds) // 60 % 60:02d}"


@dataclass(frozen=True)
class Schedule:
    """`periods` hold `open`, `close` and optional ISO `start` and `end`; the last match wins."""

    periods: Sequence[Mapping[str, Any]] = ()
    calendar: str | None = B3_CALENDAR

    def session(self, day: date, ticker: str = "") -> Session:
        """The open and the close, in seconds after midnight."""
        hours = _FUTURES_HOURS if has_futures_hours(ticker) else _usual_b3_hours(day)[0]
        iso = day.isoformat()
        for period in reversed(self.periods):
            start, end = period.get("start"), period.get("end")
            if (start or iso) <= iso <= (end or iso):
                hours = to_seconds(period["open"]), to_seconds(period["close"])
                if start == end == iso:
                    return hours
                break
        return _shortened(day, hours) if self.calendar == B3_CALENDAR else hours

    def is_assumed(self, day: date, ticker: str = "") -> bool:
        """Whether the day's hours rest on the season alone."""
        iso = day.isoformat()
        given = any((p.get("start") or iso) <= iso <= (p.get("end") or iso) for p in self.periods)
        return not given and not has_futures_hours(ticker) and _usual_b3_hours(day)[1]


def b3_today() -> date:
    return datetime.now(ZoneInfo(B3_TIMEZONE)).date()


def trading_days(start: date, end: date, calendar: str = B3_CALENDAR) -> list[date]:
    if calendar in PLAIN_CALENDARS:
        days = (start + timedelta(offset) for offset in range((end - start).days + 1))
        return [day for day in days if day.weekday() < PLAIN_CALENDARS[calendar]]
    import exchange_calendars
    from pandas.tseries.holiday import AbstractHolidayCalendar as Holidays

    margin, usual = timedelta(days=14), (Holidays.start_date, Holidays.end_date)
    try:
        # pandas would work out the holidays of 230 years, which takes half a second.
        Holidays.start_date = max(usual[0], datetime(max(start.year - 1, 1), 1, 1))
        Holidays.end_date = min(usual[1], datetime(min(end.year + 1, 9999), 12, 31))
        sessions = exchange_calendars.get_calendar(calendar, start - margin, end + margin).sessions
    except ValueError as error:
        raise InputError(f"calendar {calendar}: {error}") from None
    finally:
        Holidays.start_date, Holidays.end_date = usual
    return [day for day in sessions.date if start <= day <= end]


@cache
def _usual_b3_hours(day: date) -> tuple[Session, bool]:
    """The hours, and whether they are assumed."""
    changes = _b3_table()[0]
    if day >= changes[-1][0] + timedelta(7):
        # B3 closes an hour earlier while New York keeps daylight saving time.
        summer = datetime.combine(day, time(12), ZoneInfo("America/New_York")).dst()
        return (10 * 3600, (17 if summer else 18) * 3600), True
    return changes[max(bisect_right(changes, day, key=lambda change: change[0]) - 1, 0)][1:]


@cache
def _shortened(day: date, hours: Session) -> Session:
    opens, closes = _b3_table()[1].get(day, hours)
    if day == easter(day.year) - timedelta(days=46):
        opens = _ASH_WEDNESDAY_OPEN
    opens, closes = max(opens, hours[0]), min(closes, hours[1])
    return (opens, closes) if opens < closes else hours


@cache
def _b3_table() -> tuple[list[tuple[date, Session, bool]], dict[date, Session]]:
    changes, single_days = [], {}
    with Path(__file__).with_name("hours.csv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table):
            day = date.fromisoformat(row["from"])
            hours = to_seconds(row["open"]), to_seconds(row["close"])
            if row["only_that_day"]:
                single_days[day] = hours
            else:
                changes.append((day, hours, row["evidence"] == "assumed"))
    return changes, single_days
