from datetime import date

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
