import io

import numpy as np
import pandas as pd
import pytest
from markets import HOURS, b3_days, bars, closes, garch_returns, volatile_bars
from scipy import stats

import b3vol
from b3vol.cli import main
from b3vol.forecasting.tails import position_risk, tail_risk

pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")


def market(kind, count, seed=1):
    rng = np.random.default_rng(seed)
    return closes(garch_returns(rng, count)[0]) if kind == "daily" else volatile_bars(rng, count)


def test_a_constant_variance_is_forecast_with_its_night_at_every_horizon():
    rng = np.random.default_rng(1)
    frame = bars(rng.normal(0, np.sqrt(3e-4 / 84), (300, 84)), rng.normal(0, 0.01, 300))
    table = b3vol.forecast(frame, **HOURS)
    assert table.horizon.tolist() == [1, 5, 22] and set(table.model) == {"blend"}
    assert set(table.origin) == {frame.time.max().normalize()}
    np.testing.assert_allclose(table.variance, 4e-4 * table.horizon, rtol=0.2)
    np.testing.assert_allclose(table.volatility, np.sqrt(252 * table.variance / table.horizon))
    normal = -np.expm1(-2.326 * np.sqrt(table.variance))
    assert (table.value_at_risk / normal).between(0.99, 1.08).all()
    assert (table.expected_shortfall > table.value_at_risk).all()
    assert table.columns[-1] == "note" and (table.note == "").all()
    named = b3vol.forecast(frame, model="long_memory", **HOURS)
    np.testing.assert_allclose(named.variance, 4e-4 * table.horizon, rtol=0.1)


def test_the_command_follows_a_garch_process_from_its_closes(tmp_path, capsys):
    returns, variances = garch_returns(np.random.default_rng(3), 1500)
    closes(returns).to_csv(path := tmp_path / "closes.csv", index=False)
    assert main(["forecast", str(path), "--calendar", "weekdays", "--horizons", "1,10"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert table.horizon.tolist() == [1, 10] and set(table.model) == {"blend"}
    assert table.variance[0] == pytest.approx(variances[-1], rel=0.25)


@pytest.mark.parametrize("tails", ["student", "historical"])
def test_the_tails_of_a_known_t_are_recovered(tails):
    law = stats.t(5, scale=np.sqrt(3 / 5))
    past = 1.2 * np.random.default_rng(1).permutation(law.ppf((np.arange(1000) + 0.5) / 1000))
    risk = tail_risk(np.array([[4e-4]]), past, np.array([1000]), 0.99, tails)
    shortfall = law.expect(
        lambda z: -np.expm1(0.02 * z), lb=-200, ub=law.ppf(0.01), conditional=True
    )
    assert risk.value_at_risk.item() == pytest.approx(-np.expm1(0.02 * law.ppf(0.01)), rel=0.03)
    assert risk.expected_shortfall.item() == pytest.approx(shortfall, rel=0.04)
    short = position_risk(-1.0, np.array([[-0.02]]), -past, np.array([1000]), 0.99, tails)
    shortfall = law.expect(lambda z: np.expm1(0.02 * z), lb=law.ppf(0.99), ub=99, conditional=True)
    assert short.value_at_risk.item() == pytest.approx(np.expm1(0.02 * law.ppf(0.99)), rel=0.03)
    assert short.expected_shortfall.item() == pytest.approx(shortfall, rel=0.04)


@pytest.mark.parametrize("kind", ["daily", "bars"])
def test_simulated_backtests_cover_at_their_stated_level(kind):
    source = market(kind, 9000)
    if kind == "bars":
        source = b3vol.measure(source, measures=["rcov", "overnight", "close_to_close"], **HOURS)
    for level, tails, side in [(0.99, "student", "long"), (0.95, "historical", "short")]:
        past = b3vol.backtest(source, level=level, tails=tails, side=side, **HOURS)
        over = past[past.loss > past.value_at_risk]
        rates = over.groupby("horizon").size() / past.groupby("horizon").size() / (1 - level)
        assert 0.75 < rates[1] < 1.3 and rates.between(0.5, 1.8).all()
        assert (over.loss / over.expected_shortfall).mean() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("daily", {}),
        ("bars", {"tails": "historical", "side": "short"}),
        ("daily", {"model": "tarch"}),
        ("bars", {"model": "long_memory", "window": 260}),
        ("bars", {"model": "har", "window": 500}),
    ],
)
def test_a_backtest_is_the_forecast_of_that_evening_and_sees_no_later_day(kind, arguments):
    frame = market(kind, 440)
    days = frame.iloc[:, 1].dt.normalize()
    origin, arguments = days.unique()[399], arguments | HOURS
    then = b3vol.forecast(frame[days <= origin], **arguments)
    pd.testing.assert_frame_equal(b3vol.forecast(frame, origin=origin, **arguments), then)
    past = b3vol.backtest(frame, **arguments).query("origin == @origin").reset_index(drop=True)
    pd.testing.assert_frame_equal(past.drop(columns="loss"), then, rtol=2e-3)
    last = frame.groupby(days).close.last()
    gains = last.iloc[399 + then.horizon].to_numpy() / last.iloc[399] - 1
    np.testing.assert_allclose(past.loss, gains if "side" in arguments else -gains)


def test_the_backtest_command_prints_the_calls_rows(tmp_path, capsys):
    market("daily", 300).to_csv(path := tmp_path / "closes.csv", index=False)
    flags = ["--horizons", "5", "--side", "short", "--origin", "1980-12-01", "--model", "ewma"]
    assert main(["backtest", str(path), "--calendar", "weekdays", *flags]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    table = b3vol.backtest(path, 5, "ewma", origin="1980-12-01", side="short", **HOURS)
    assert list(printed) == list(table) and printed.origin.max() == "1980-11-24"
    np.testing.assert_allclose(printed.value_at_risk, table.value_at_risk)


def test_highs_and_lows_sharpen_the_forecast_with_or_without_opens():
    frame = market("bars", 1500)
    prices = {"open": "first", "high": "max", "low": "min", "close": "last"}
    days = frame.groupby(frame.time.dt.normalize().rename("date")).agg(prices).assign(ticker="SIM1")
    squares = np.log(frame.close).diff().pow(2).groupby(frame.time.dt.normalize()).sum().shift(-1)

    def qlike(*dropped):
        past = b3vol.backtest(days.drop(columns=list(dropped)), horizons=1, **HOURS)
        return np.mean(past.origin.map(squares) / past.variance + np.log(past.variance))

    assert max(qlike(), qlike("open")) < qlike("open", "high", "low") - 0.01


def test_a_short_history_is_told_how_many_days_it_needs():
    short = market("bars", 60)
    with pytest.raises(b3vol.InputError, match=r"needs 100 usable days, and there are 60.*ewma"):
        b3vol.forecast(short, **HOURS)
    assert len(b3vol.forecast(short, model="ewma", **HOURS)) == 3
    both = pd.concat([short, market("bars", 120).assign(ticker="SIM2")])
    with pytest.warns(b3vol.DataWarning, match="SIM1: no forecast.*needs 100"):
        assert set(b3vol.forecast(both, **HOURS).ticker) == {"SIM2"}


@pytest.mark.parametrize("kind", ["daily", "bars"])
def test_an_unexplained_split_is_named_and_kept_out_of_the_risk(kind):
    frame = market(kind, 400)
    split, prices = frame.copy(), list(frame.select_dtypes(float))
    split.loc[frame.iloc[:, 1] >= frame.iloc[-1, 1].normalize() - pd.offsets.BDay(3), prices] /= 2
    with pytest.warns(b3vol.DataWarning, match="unadjusted split"):
        found = b3vol.forecast(split, **HOURS)
    np.testing.assert_allclose(found.variance, b3vol.forecast(frame, **HOURS).variance, rtol=0.25)
    as_real = b3vol.forecast(split, adjusted_for="splits", **HOURS)
    for note, figure in zip(found.note, as_real.value_at_risk, strict=True):
        assert note.endswith(f"with it the value at risk is {figure:.1%}")
    past = b3vol.backtest(split, horizons=1, **HOURS)
    assert past.loss.max() < 0.2 and past.note.str.contains("the loss leaves out").sum() == 1


def test_a_last_day_saved_at_noon_is_left_out():
    frame = market("bars", 120)
    with pytest.warns(b3vol.DataWarning, match="ends early"):
        found = b3vol.forecast(frame[:-12], **HOURS)
    assert found.note.str.contains("its price has moved by").all()
    pd.testing.assert_frame_equal(found.assign(note=""), b3vol.forecast(frame[:-28], **HOURS))


def test_contracts_are_joined_without_a_return_across_the_roll():
    returns, days = np.random.default_rng(1).normal(0, 0.002, (120, 28)), b3_days(120)
    whole = bars(returns, 0.001, "WINJ21", days)
    later = whole.time >= days[100]
    rolled = whole.assign(ticker=np.where(later, "WINM21", "WINJ21"))
    rolled.loc[later, ["open", "high", "low", "close"]] *= 1.2
    joined, plain = (b3vol.forecast(f, hours=HOURS["hours"], model="ewma") for f in (rolled, whole))
    assert set(joined.ticker) == {"WIN"}
    np.testing.assert_allclose(joined.variance, plain.variance, rtol=0.15)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"level": 99}, "level"),
        ({"horizons": [0]}, "horizons"),
        ({"model": "garh"}, "garch"),
        ({"side": "sold"}, "side"),
        ({"origin": "1970-01-02"}, "before the DataFrame begins"),
        ({"origin": "03/04/1980"}, "ambiguous"),
        ({"model": "log_har"}, "holds daily prices"),
        ({"level": 0.999, "tails": "historical"}, "needs 2023 usable days"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(b3vol.InputError, match=cause):
        b3vol.forecast(market("daily", 300), calendar="weekdays", **arguments)
