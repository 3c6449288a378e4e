"""Halts, crashes and gaps: the figure answers them, or its note says why it may not."""

import pandas as pd
import pytest
from support import FIXTURES, real_file

import b3vol

pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")


def case(name):
    return FIXTURES / f"risk/{name}.csv"


def tomorrow(source, **arguments):
    return b3vol.forecast(source, horizons=1, **arguments).iloc[0]


def test_a_suspended_stock_keeps_its_risk_from_before_the_halt():
    found = tomorrow(case("suspended_filled"))
    assert (
        found.value_at_risk == tomorrow(case("suspended_filled"), origin="2024-10-01").value_at_risk
    )
    assert "frozen after 2024-10-01" in found.note
    named = tomorrow(case("suspended_filled"), model="tarch")
    assert named.value_at_risk == pytest.approx(0.051, abs=0.001)


def test_a_few_repeated_closes_are_noted_before_they_are_known_to_be_a_halt():
    found = tomorrow(case("suspended_filled"), origin="2024-10-04")
    assert found.note.startswith("3 of its last 3 closes repeat")


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [
        ("deaf_to_falls", 0.088, 0.14),
        ("GAPS3_bars", 0.11, 0.16),
        ("crash77", 0.5, 0.8),
        ("suspended_then_halved", 0.3, 0.6),
    ],
)
def test_the_default_answers_a_fall(name, least, most):
    assert least < tomorrow(case(name)).value_at_risk < most


@pytest.mark.parametrize(
    ("name", "model"), [("deaf_to_falls", "tarch"), ("GAPS3_bars", "long_memory")]
)
def test_a_named_model_that_misses_a_fall_says_so(name, model):
    found = tomorrow(case(name), model=model)
    assert found.value_at_risk < 0.07 and "may have missed a move" in found.note


@pytest.mark.parametrize("is_filled", [False, True])
def test_a_backtest_counts_the_loss_across_a_halt(is_filled):
    frame = pd.read_csv(case("suspended_then_halved"))
    if is_filled:
        halted = ["2024-12-18", "2024-12-19", "2024-12-20", "2024-12-23", "2024-12-26"]
        frame = pd.concat(
            [frame, pd.DataFrame({"date": halted, "ticker": "AAAA3", "close": 19.43})]
        )
    past = b3vol.backtest(frame.sort_values("date"), horizons=1).set_index("origin")
    assert past.loss["2024-12-17"] == pytest.approx(1 - 8.93 / 19.43)
    assert "no prices for 5 trading days" in past.note["2024-12-27"]


def test_a_forecast_that_is_older_than_its_origin_says_so():
    assert tomorrow(case("deaf_to_falls"), origin="2025-01-01").note == ""
    assert "ends on 2024-12-30" in tomorrow(case("deaf_to_falls"), origin="2025-01-02").note


def test_petrobras_s_crash_counts_in_its_raw_closes_and_its_split_does_not():
    prices = pd.read_csv(real_file("daily/petr4_1d.csv")).query("date > '2007'")
    past = b3vol.backtest(prices[["date", "ticker"]].assign(close=prices.raw_close), horizons=1)
    past = past.set_index("origin")
    assert past.loss["2020-03-06"] == pytest.approx(0.297, abs=0.001)
    assert past.value_at_risk["2020-03-09"] > 0.25
    assert past.value_at_risk["2008-04-28"] < 0.1 and "left out" in past.note["2008-04-28"]


def test_a_table_of_measures_that_lacks_the_return_across_a_halt_says_so():
    frame = pd.read_csv(case("GAPS3_bars"))
    halted = frame[~frame.time.str[:10].between("2024-10-03", "2024-10-09")]
    daily = b3vol.measure(halted, measures=["rcov", "close_to_close"])
    assert tomorrow(halted).value_at_risk > 0.1
    assert "lacks a return up to 2024-10-10" in tomorrow(daily).note


def test_a_last_day_that_the_reader_drops_is_noted():
    frame = pd.read_csv(case("deaf_to_falls"))
    frame.loc[frame.index[-1], "close"] = 0
    assert "ends on 2024-12-27, before 2024-12-30" in tomorrow(frame).note


def test_a_table_of_measures_that_lacks_one_days_return_says_so_in_the_backtest_too():
    frame = pd.read_csv(case("deaf_to_falls"))
    daily = b3vol.measure(frame[frame.date != "2024-12-17"])
    assert "lacks a return up to 2024-12-19" in tomorrow(daily).note
    notes = b3vol.backtest(daily, horizons=1).set_index("origin").note
    assert (notes["2024-12-13"], notes["2024-12-16"]) == (
        "",
        "the loss lacks a return up to 2024-12-19",
    )


def test_a_wrong_opening_price_is_no_split_and_invents_no_gain():
    frame = pd.read_csv(case("deaf_to_falls"))[:-1]
    frame = frame[["date", "close"]].assign(open=frame.close.shift())
    frame.loc[frame.index[-1], "open"] /= 2
    past = b3vol.backtest(frame, horizons=1)
    assert past.loss.iloc[-1] == pytest.approx(1 - frame.close.iloc[-1] / frame.close.iloc[-2])
    assert "counts as real" in tomorrow(frame).note
