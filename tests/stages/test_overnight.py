import numpy as np
import pandas as pd
import pytest

from b3vol.common.warning_log import WarningLog
from b3vol.stages.overnight import Links, chained, with_overnight

WEEKDAYS = pd.bdate_range("2024-03-04", periods=20).strftime("%Y-%m-%d")
NAN = np.nan


def linked(places, opens, closes, **columns):
    days = {"ticker": "ABCD4", "day": WEEKDAYS[places], "open": opens, "close": closes}
    days |= {"kind": "daily", "adjusted_for": ""}
    return with_overnight(pd.DataFrame(days | columns), Links("weekdays"), WarningLog())


def test_an_ordinary_return_over_several_days_is_scaled_to_one_and_held_whole():
    logs = np.array([0, 0.01, 0.03, 0.06, 0.10])
    days = linked([0, 1, 3, 6, 10], np.exp(logs - 0.004), np.exp(logs))
    np.testing.assert_allclose(days.overnight, [NAN, 0.006, NAN, NAN, NAN])
    np.testing.assert_allclose(days.close_to_close, [NAN, 0.01, NAN, NAN, NAN])
    np.testing.assert_allclose(days.held_return, [NAN, 0.01, 0.02, 0.03, 0.04])
    np.testing.assert_allclose(days.daily_return, [NAN, 0.01, 0.02 / 2**0.5, 0.03 / 3**0.5, 0.02])


def test_a_crash_across_a_halt_is_not_scaled_away_or_taken_for_a_split():
    days = linked([0, 6], NAN, [20.0, 10.0])
    # The five idle days explain three deviations of 2% each.
    assert days.daily_return[1] == pytest.approx(-np.sqrt(np.log(2) ** 2 - 5 * 0.06**2))


@pytest.mark.parametrize(
    ("ratio", "deviation", "is_split"),
    [
        *((ratio, 0.015, True) for ratio in (1.5, 2.04, 3, 4.9, 10, 37, 1 / 2, 1 / 25)),
        *((ratio, 0.015, False) for ratio in (1.42, 1.7, 2.4, 4.42, 1 / 1.7)),
        (1.5, 0.04, False),
    ],
)
def test_a_split_lands_on_a_usual_ratio_out_of_the_blue(ratio, deviation, is_split):
    prices = 20 * np.exp(deviation * (np.arange(19) % 2))
    days = linked(range(20), NAN, np.append(prices, prices[-1] / ratio))
    assert np.isnan(days.daily_return[19]) == is_split
    assert days.large_move[19] == pytest.approx(-np.log(ratio))


def test_the_session_after_a_split_still_counts():
    days = linked([0, 1], [20.0, 10.0], [20.0, 8.0])
    assert days.held_return[1] == days.daily_return[1] == pytest.approx(np.log(0.8))


def test_a_split_is_seen_in_closes_alone_and_a_crash_within_the_day_is_kept():
    np.testing.assert_allclose(linked([0, 1], NAN, [20.0, 10.0]).daily_return, [NAN, NAN])
    assert linked([0, 1], 20.0, [20.0, 10.0]).daily_return[1] == pytest.approx(-np.log(2))


def test_no_return_spans_a_change_of_contract():
    days = linked([0, 1, 2], 20.0, 20.0, contract=["WINJ24", "WINM24", "WINM24"])
    np.testing.assert_array_equal(days.overnight, [NAN, NAN, 0])


def test_a_market_that_never_closes_has_365_days_a_year():
    assert (Links("24/7").days_a_year, Links("weekdays").days_a_year) == (365, 252)


def chain(**rows):
    days = [
        (ticker, day, count)
        for ticker, counts in rows.items()
        for day, count in zip(WEEKDAYS, counts, strict=False)
    ]
    return chained(pd.DataFrame(days, columns=["ticker", "day", "rows"]), WarningLog())


def test_each_day_takes_the_busiest_contract_and_never_an_earlier_one():
    days = chain(WINJ24=[9, 5, 1, 9], WINM24=[1, 5, 9, 1], WDOK24=[3])
    assert days.ticker.tolist() == ["WDOK24", "WIN", "WIN", "WIN", "WIN"]
    assert days.contract.tolist() == ["WDOK24", "WINJ24", "WINJ24", "WINM24", "WINM24"]


def test_contracts_stay_apart_if_a_series_has_their_roots_name():
    assert chain(WIN=[1], WINJ24=[1], WINM24=[2]).ticker.tolist() == ["WIN", "WINJ24", "WINM24"]
