from datetime import date

import exchange_calendars
import pytest

from b3vol.data.hours import Schedule, to_clock, trading_days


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


@pytest.mark.parametrize("calendar", ["BVMF", "XNYS"])
def test_trading_days_are_those_of_the_whole_calendar(calendar):
    start, end = date(2010, 12, 31), date(2022, 1, 3)
    whole = exchange_calendars.get_calendar(calendar, "2005-01-03", "2026-01-02").sessions.date
    assert trading_days(start, end, calendar) == [day for day in whole if start <= day <= end]
