import io

import numpy as np
import pandas as pd
import pytest
from markets import HOURS, bars, closes, volatile_bars
from support import FIXTURES

import b3vol
from b3vol.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")
DEVIATIONS = np.array([0.01, 0.02, 0.03])
TRUTH = np.outer(DEVIATIONS, DEVIATIONS) * (0.5 + 0.5 * np.eye(3))
BOOK = FIXTURES / "risk/book.csv"
POSITIONS = {"AAAA3": 45_000, "BBBB3": 40_000, "CCCC3": 15_000}
FIGURES = ["value_at_risk", "expected_shortfall"]


def market(days=800, kind="daily"):
    steps = np.random.default_rng(1).multivariate_normal(np.zeros(3), TRUTH / 29, (days, 29))
    return pd.concat(
        bars(own[:, 1:], own[:, 0], f"SIM{i}") if kind == "bars" else closes(own.sum(1), f"SIM{i}")
        for i, own in enumerate(steps.transpose(2, 0, 1))
    )


@pytest.mark.parametrize("kind", ["daily", "bars"])
def test_the_matrix_recovers_a_known_one_at_each_horizon(kind):
    for horizon in (1, 10):
        matrix = b3vol.forecast_covariance(market(kind=kind), horizon, **HOURS)
        assert list(matrix) == list(matrix.index) == ["SIM0", "SIM1", "SIM2"]
        np.testing.assert_allclose(matrix, horizon * TRUTH, rtol=0.3)


def test_the_matrix_is_definite_with_copies_ragged_days_and_more_tickers_than_days():
    rng = np.random.default_rng(2)
    returns = rng.normal(0, 0.01, (40, 50)) + rng.normal(0, 0.01, (40, 1))
    returns[:, 1] = returns[:, 0]
    frame = pd.concat(closes(own, f"SIM{i}")[i // 2 * (i % 2) :] for i, own in enumerate(returns.T))
    matrix = b3vol.forecast_covariance(frame, **HOURS).to_numpy()
    assert matrix.shape == (50, 50) and (matrix == matrix.T).all()
    assert np.linalg.cond(matrix) < 1e3 and np.linalg.eigvalsh(matrix)[0] > 0


def test_each_variance_answers_its_own_crash_and_not_anothers():
    path = FIXTURES / "risk/book_crash.csv"
    ratios = np.diag(b3vol.forecast_covariance(path)) / b3vol.forecast(path, 1).variance
    assert ratios.between(0.799, 2).all()


def test_a_ticker_that_is_gone_leaves_the_matrix_with_a_warning():
    with pytest.warns(b3vol.DataWarning, match="CCCC3: has no recent prices"):
        matrix = b3vol.forecast_covariance(FIXTURES / "risk/book_ended.csv")
    assert list(matrix) == ["AAAA3", "BBBB3"] and "ends on" in matrix.attrs["notes"]["CCCC3"]


def test_the_matrix_at_an_origin_sees_no_later_day():
    frame = pd.read_csv(BOOK)
    cut = b3vol.forecast_covariance(frame[frame.date <= "2024-06-28"])
    pd.testing.assert_frame_equal(b3vol.forecast_covariance(frame, origin="2024-06-30"), cut)


def test_the_contributions_are_those_of_a_known_normal_book():
    held = np.array([5e4, 7e4, -2e4])
    positions = dict(zip(["SIM0", "sim1", "SIM2"], held, strict=True))
    table = b3vol.portfolio(market(kind="bars"), positions, **HOURS)
    assert table.ticker.tolist() == ["SIM0", "SIM1", "SIM2", "total"] and (table.note == "").all()
    sums = table[["position", *FIGURES]]
    np.testing.assert_allclose(sums[:-1].sum(), sums.iloc[-1])
    parts = 2.326 * held * (TRUTH @ held) / np.sqrt(held @ TRUTH @ held)
    np.testing.assert_allclose(table.value_at_risk[:-1], parts, atol=0.12 * parts.sum())


@pytest.mark.parametrize(("side", "position"), [("long", 500), ("short", -500)])
@pytest.mark.parametrize("tails", ["student", "historical"])
def test_a_book_of_one_holding_is_its_forecast(side, position, tails):
    frame = volatile_bars(np.random.default_rng(1), 300)
    book = b3vol.portfolio(frame, {"SIM1": position}, horizon=5, tails=tails, **HOURS)
    alone = b3vol.forecast(frame, 5, side=side, tails=tails, **HOURS)
    np.testing.assert_allclose(book[FIGURES][-1:], 500 * alone[FIGURES])


def test_a_perfect_hedge_has_no_risk():
    one = market().query("ticker == 'SIM1'")
    twins = pd.concat([one, one.assign(ticker="SIM2")])
    table = b3vol.portfolio(twins, {"SIM1": 1e6, "SIM2": -1e6}, **HOURS)
    assert table.value_at_risk.iloc[-1] == pytest.approx(0, abs=1)


@pytest.mark.parametrize("model", [None, "tarch"])
@pytest.mark.parametrize("days", [1, 3, 30, 100])
def test_a_holding_with_a_short_history_gets_a_figure_and_a_note(days, model):
    frame = pd.read_csv(BOOK)
    young = frame[(frame.ticker != "CCCC3") | (frame.date >= frame.date.unique()[-days])]
    table, whole = (b3vol.portfolio(own, POSITIONS, model=model) for own in (young, frame))
    assert table.value_at_risk[2] == pytest.approx(whole.value_at_risk[2], rel=0.5)
    assert f"CCCC3: has only {days} days" in table.note.iloc[-1]


def test_a_holding_that_ended_still_counts_and_the_book_is_todays():
    path = FIXTURES / "risk/book_ended.csv"
    total = b3vol.portfolio(path, POSITIONS).iloc[-1]
    live = b3vol.portfolio(path, POSITIONS | {"CCCC3": 0}).iloc[-1]
    assert total.value_at_risk > live.value_at_risk > 7_100
    assert str(total.origin.date()) == "2024-12-30" and "CCCC3: ends on 2024-01-02" in total.note
    assert "ends on" in b3vol.portfolio(path, {"CCCC3": 1}).note.iloc[-1]


def test_a_move_left_out_of_a_holding_gives_the_books_figure_with_it():
    frame = pd.read_csv(BOOK)
    frame.loc[(frame.ticker == "AAAA3") & (frame.date >= "2024-12-26"), "close"] /= 2
    as_real = b3vol.portfolio(frame, POSITIONS, adjusted_for="splits").value_at_risk.iloc[-1]
    assert b3vol.portfolio(frame, POSITIONS).note.iloc[-1].endswith(f"{as_real:,.2f}")


@pytest.mark.parametrize(
    "text",
    [
        "ticker,position\nAAAA3,45000\nBBBB3,40000.00\nCCCC3,15000\n",
        "\ufeffAtivo;Conta;Posição\naaaa3;1;R$ 45.000,00\nBBBB3;1;40000\nCCCC3.SA;2;15.000\n",
        "position,ticker\n50000,AAAA3\n40000,BBBB3\n15000,CCCC3\n-5000,AAAA3\n",
    ],
)
def test_the_command_reads_positions_as_people_write_them(tmp_path, capsys, text):
    (path := tmp_path / "positions.csv").write_text(text, encoding="utf-8")
    assert main(["portfolio", str(BOOK), "--positions", str(path), "--horizon", "5"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    table = b3vol.portfolio(BOOK, pd.Series(POSITIONS), horizon=5)
    assert printed.ticker.tolist() == table.ticker.tolist()
    np.testing.assert_allclose(printed[FIGURES], table[FIGURES])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ticker,quantity\nAAAA3,100\n", "needs the columns"),
        ("ticker,position\n", "has no positions"),
        ("ticker,position\nAAAA3,\nBBBB3,1\n", "line 2: '' is not an amount"),
        ("ticker,position\nAAAA3,10%\n", "line 2: '10%' is not a number"),
        ("ticker;position\nAAAA3;45.000\n", "may have decimals or thousands"),
        ("ticker,position\nAAAA3,45,000\n", "too many separators"),
        ("ticker,position\nAAAA3,1\nZZZZ3,1\n", "ZZZZ3 has no prices"),
    ],
)
def test_bad_positions_are_refused(tmp_path, text, cause):
    (path := tmp_path / "positions.csv").write_text(text)
    with pytest.raises(b3vol.InputError, match=cause):
        b3vol.portfolio(BOOK, path)


@pytest.mark.parametrize(
    "arguments",
    [
        {"positions": {}},
        {"positions": {"AAAA3": np.nan}},
        {"positions": ["AAAA3"]},
        {"positions": POSITIONS, "horizon": [1, 5]},
        {"positions": POSITIONS, "origin": "2024-06-28"},
    ],
)
def test_bad_arguments_and_a_holding_not_yet_listed_are_refused(arguments):
    with pytest.raises(b3vol.InputError, match=r"^(positions|horizon)"):
        b3vol.portfolio(FIXTURES / "risk/book_ipo.csv", **arguments)


def test_a_few_days_make_a_new_listing_neither_a_hedge_nor_calm():
    returns = np.random.default_rng(3).normal(0, 0.02, 300)
    old, new = closes(returns, "SIM0"), closes(-returns / 10, "SIM1")[-10:]
    matrix = b3vol.forecast_covariance(pd.concat([old, new]))
    alone = b3vol.forecast(old, horizons=1).variance[0]
    np.testing.assert_allclose(np.diag(matrix), alone)
    assert matrix.loc["SIM0", "SIM1"] > 0.25 * alone


def test_a_side_in_words_is_refused_and_other_columns_are_named():
    book = pd.DataFrame({"ticker": ["AAAA3 ", "BBBB3"], "position": 100, "side": ["long", "Short"]})
    with pytest.raises(b3vol.InputError, match="'Short' needs a minus sign"):
        b3vol.portfolio(BOOK, book)
    with pytest.warns(b3vol.DataWarning, match="positions are read, and not side"):
        found = b3vol.portfolio(BOOK, book.assign(position=[100, -100]))
    assert found.position.tolist() == [100, -100, 0]
