"""Changes of contract, against expiries read off a calendar.

The index future expires on the Wednesday nearest the 15th of an even month, or on the next trading
day. The dollar future last trades on the last trading day of each month. A platform changes
contract on the last day of trading or on the next.
"""

from datetime import date

import pytest

from b3vol.data.futures import contract_of, may_roll
from b3vol.data.hours import trading_days


def rolls(ticker, year):
    days = trading_days(date(year - 1, 12, 20), date(year + 1, 1, 10))
    runs = zip(days, days[1:], days[2:], days[3:], strict=False)
    return [f"{run[2]:%m-%d}" for run in runs if run[2].year == year and may_roll(ticker, *run)]


@pytest.mark.parametrize("ticker", ["WIN$", "WINFUT", "ind$n", "IND1!"])
@pytest.mark.parametrize(
    ("year", "expected"),
    [
        # The 15th is a Thursday, Monday, Saturday, Thursday, Tuesday and Sunday.
        (2024, "02-14 02-15 04-17 04-18 06-12 06-13 08-14 08-15 10-16 10-17 12-18 12-19"),
        # Wednesday 12 October is a holiday, so that contract expires on the 13th. So is 16 June.
        (2022, "02-16 02-17 04-13 04-14 06-15 06-17 08-17 08-18 10-13 10-14 12-14 12-15"),
        # The 15th of February is a Friday, and the Wednesday before it is nearer than the next.
        (2019, "02-13 02-14 04-17 04-18 06-12 06-13 08-14 08-15 10-16 10-17 12-18 12-19"),
    ],
)
def test_the_index_rolls_on_the_wednesday_nearest_the_15th_of_even_months(ticker, year, expected):
    assert rolls(ticker, year) == expected.split()


@pytest.mark.parametrize("ticker", ["WDO$", "DOLFUT", "wdo@n"])
def test_the_dollar_rolls_on_each_months_last_and_first_trading_days(ticker):
    # 29 March is Good Friday, 1 May a holiday, and B3 is closed on 31 December.
    expected = (
        "01-02 01-31 02-01 02-29 03-01 03-28 04-01 04-30 05-02 05-31 06-03 06-28 "
        "07-01 07-31 08-01 08-30 09-02 09-30 10-01 10-31 11-01 11-29 12-02 12-30"
    )
    assert rolls(ticker, 2024) == expected.split()


@pytest.mark.parametrize("ticker", ["WINJ24", "DOLF25", "PETR4", "WINE3", "IBOV"])
def test_a_single_contract_or_a_share_never_rolls(ticker):
    assert rolls(ticker, 2024) == []


def test_contracts_are_numbered_by_their_month_of_expiry():
    letters = {"F": 1, "G": 2, "H": 3, "J": 4, "K": 5, "M": 6, "N": 7, "Q": 8, "U": 9, "V": 10}
    for letter, month in (letters | {"X": 11, "Z": 12}).items():
        assert contract_of(f"wdo{letter}24") == ("WDO", 12 * 24 + month - 1)
    assert contract_of("WINZ23") < contract_of("WING24")
    assert [contract_of(ticker) for ticker in ("WIN$", "WINFUT", "HASH11", "WINA24")] == [None] * 4
