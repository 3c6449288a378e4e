import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import exchange_calendars
import pytest
from pandas.tseries.holiday import AbstractHolidayCalendar

from b3vol.data.hours import Schedule, to_clock, trading_days
from b3vol.errors import InputError


def hours(day, *periods):
    return "-".join(map(to_clock, Schedule(periods).session(date.fromisoformat(day))))


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2001-10-15", "11:00-18:00"),
        ("2013-03-06", "10:00-17:30"),
        ("2014-03-05", "13:00-17:00"),
        ("2014-06-17", "10:00-13:30"),
        ("2019-03-06", "13:00-18:00"),
        ("2019-03-08", "10:00-18:00"),
        ("2019-03-11", "10:00-17:00"),
    ],
)
def test_b3s_dated_hours(day, expected):
    assert hours(day) == expected


def test_a_users_period_wins_but_ash_wednesday_still_opens_late():
    always = {"open": "10:30", "close": "16:00"}
    once = {"open": "09:00", "close": "12:00", "start": "2014-03-05", "end": "2014-03-05"}
    assert hours("2014-03-06", always, once) == "10:30-16:00"
    assert hours("2014-03-05", always) == "13:00-16:00"
    assert hours("2014-03-05", always, once) == "09:00-12:00"


def test_holidays():
    assert [day.day for day in trading_days(date(2014, 6, 11), date(2014, 6, 16))] == [11, 13, 16]


@pytest.mark.parametrize(
    ("day", "close"),
    [("2027-03-12", 18), ("2027-03-15", 17), ("2027-11-05", 17), ("2027-11-08", 18)],
)
def test_after_the_table_the_close_follows_new_yorks_daylight_saving(day, close):
    assert hours(day) == f"10:00-{close}:00" and Schedule().is_assumed(date.fromisoformat(day))


@pytest.mark.parametrize(
    ("ticker", "opens"),
    [("WINJ24", 9), ("WDOFUT", 9), ("IND$N", 9), ("dolf17", 9), ("INDICE", 10), ("WINE3", 10)],
)
def test_futures_open_at_nine(ticker, opens):
    assert Schedule().session(date(2024, 3, 5), ticker)[0] == opens * 3600


@pytest.mark.parametrize("calendar", ["BVMF", "XNYS", "XTAE"])
def test_trading_days_are_those_of_the_whole_calendar(calendar):
    start, end = date(1990, 1, 2), date(2035, 12, 31)
    whole = exchange_calendars.get_calendar(calendar, "1989-01-03", "2037-01-02").sessions.date
    assert trading_days(start, end, calendar) == [day for day in whole if start <= day <= end]


def test_threads_leave_pandas_and_the_warning_filters_as_they_were():
    def state():
        holidays = AbstractHolidayCalendar
        return holidays.start_date, holidays.end_date, list(warnings.filters)

    def count(year):
        return len(trading_days(date(year, 1, 1), date(year, 12, 31)))

    count(1999)
    before = state()
    with ThreadPoolExecutor(8) as pool:
        counts = list(pool.map(count, range(2000, 2024)))
    assert state() == before and all(244 <= days <= 251 for days in counts)


def test_a_calendar_is_not_used_beyond_its_known_holidays():
    with pytest.raises(InputError, match="XTKS: its holidays are known from 1997-01-01"):
        trading_days(date(1996, 12, 31), date(1997, 2, 1), "XTKS")
    with pytest.raises(InputError, match="XSHG: its holidays are known up to"):
        trading_days(date(2020, 1, 1), date(2099, 1, 1), "XSHG")


def test_an_unknown_calendar_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"unknown calendar 'B4': choose from weekdays, .*BVMF"):
        Schedule(calendar="B4")
    with pytest.raises(ValueError, match="unknown calendar 'B4'"):
        trading_days(date(2020, 1, 1), date(2020, 2, 1), "B4")


@pytest.mark.parametrize(("calendar", "days"), [("weekdays", [3, 6]), ("24/7", [3, 4, 5, 6])])
def test_calendars_without_holidays(calendar, days):
    assert [day.day for day in trading_days(date(2014, 1, 3), date(2014, 1, 6), calendar)] == days
