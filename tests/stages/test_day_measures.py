"""A single day's prices, returns and measures, on examples small enough to work out by hand."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.variants import UNTREATED
from b3vol.stages.covariances import common_grid
from b3vol.stages.day_prices import day_prices, day_returns
from b3vol.stages.forecast_inputs import daily_row
from b3vol.stages.intraday import Slots, slot_returns, spot_table
from b3vol.stages.measures import thinness
from b3vol.stages.regular_bars import regular_bars

NAN = np.nan


def day(session=(0, 240), ticker="A", **columns):
    columns = {name: np.array(values, float, ndmin=1) for name, values in columns.items()}
    return Day(ticker, date(2024, 3, 4), *session, columns)


def minute_bars(opens, closes):
    return day(seconds=[0, 60, 120, 180], length=[60] * 4, open=opens, close=closes)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((20, 21, 19, 21.01), (20, 21.01, 19, 21.01)),
        ((18.99, 21, 19, 20), (18.99, 21, 18.99, 20)),
        ((20, 21, 19, 21.03), (NAN, NAN, NAN, 21.03)),
        ((NAN, 21, 19, 20), (NAN, 21, 19, 20)),
        ((20, NAN, 19, 20), (20, NAN, NAN, 20)),
    ],
)
def test_the_range_is_widened_for_rounding_and_dropped_for_a_contradiction(given, expected):
    prices = dict(zip(("open", "high", "low", "close"), given, strict=True))
    np.testing.assert_array_equal(day_prices(day(seconds=0, **prices)), expected)


def test_a_level_stamped_at_the_open_starts_the_first_return():
    levels = day(seconds=[-60, 0, 60], length=[60] * 3, open=[NAN] * 3, close=np.exp([0, 1, 3]))
    np.testing.assert_allclose(day_returns(levels, 60), [1, 2])


@pytest.mark.parametrize(("intervals", "needed"), [(84, 10), (7, 4)])
def test_a_grid_needs_ten_intervals_with_a_trade_or_half_of_a_coarse_one(intervals, needed):
    def verdict(count):
        return thinness(day((0, 60 * intervals), seconds=60 * np.arange(count) + 1), 60)

    assert verdict(needed) == "" and f"fewer than {needed}" in verdict(needed - 1)


def test_an_interval_without_a_trade_has_no_return_for_the_pattern():
    trades = day(seconds=[0, 30, 150, 200], price=np.exp([0, 1, 3, 3]))
    np.testing.assert_allclose(slot_returns(trades, 60).returns, [1, NAN, 2, 0])


def test_a_short_day_borrows_the_usual_morning_and_afternoon():
    rng = np.random.default_rng(1)
    slots = [Slots(0, 60 * n, 60, rng.normal(0, 0.01, n)) for n in [20] * 30 + [10]]
    table = spot_table(pd.DataFrame({"day": range(31), "slots": pd.Series(slots)}))
    usual, short = (table.pattern[table.day == number].tolist() for number in (0, 30))
    assert short == usual[:5] + usual[-5:]


def test_a_bar_without_an_open_starts_from_the_previous_close():
    bars = regular_bars(minute_bars([NAN] * 4, [1, 2, 3, 4]), 2, UNTREATED, "last", 15)
    assert (bars["open"].tolist(), bars["close"].tolist()) == ([1, 2], [2, 4])


def test_the_forecasts_read_a_robust_measure_of_one_move_as_zero():
    row = daily_row(minute_bars([1, 1, 2, 2], [1, 2, 2, 2]))
    assert (row["rcov"], row["bipower"], row["bns"]) == (pytest.approx(np.log(2) ** 2), 0, 0)
    assert daily_row(minute_bars([1] * 4, [1] * 4)) is None


def test_a_ticker_that_trades_too_little_is_left_out_of_the_common_grid():
    busy = day(seconds=[0, 50, 110], price=np.exp([0, 1, 3]))
    warnings = WarningLog()
    grid = common_grid([busy, day(ticker="B", seconds=5, price=1)], 1, warnings)
    assert grid.tickers == ["A"]
    np.testing.assert_allclose(grid.returns.ravel(), [1, 2, 0, 0])
    assert warnings.lines() == ["B 2024-03-04: is left out: 1 intervals hold a trade, fewer than 2"]
