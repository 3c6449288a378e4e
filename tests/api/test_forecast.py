import io

import numpy as np
import pandas as pd
import pytest
from markets import HOURS, b3_days, bars, closes, garch_returns, volatile_bars
from scipy import stats

import b3vol
from b3vol.api.sources import open_source
from b3vol.cli import main
from b3vol.common.warning_log import WarningLog
from b3vol.forecasting.catalog import DAILY_MODEL, INTRADAY_MODEL
from b3vol.forecasting.risk_forecast import backtest_risk, forecast_risk
from b3vol.forecasting.tails import tail_risk
from b3vol.settings.forecasting import Forecasting
from b3vol.stages.daily_table import day_rows
from b3vol.stages.histories import histories, history_measures, method_for

pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")


def history(frame, **asked):
    opened = open_source(frame, HOURS)
    kind, days = opened.kind_and_days()
    rows = day_rows(days, 5, names := history_measures(kind), WarningLog())
    ((_, found),) = histories(rows, names, opened.links(), WarningLog())
    return found, method_for(kind, Forecasting(**asked), "")


def market(kind, count, seed=1):
    rng = np.random.default_rng(seed)
    return closes(garch_returns(rng, count)[0]) if kind == "daily" else volatile_bars(rng, count)


def test_a_constant_variance_is_forecast_with_its_night_at_every_horizon():
    rng = np.random.default_rng(1)
    frame = bars(rng.normal(0, np.sqrt(3e-4 / 84), (300, 84)), rng.normal(0, 0.01, 300))
    table = b3vol.forecast(frame, **HOURS)
    assert table.horizon.tolist() == [1, 5, 22] and set(table.model) == {INTRADAY_MODEL}
    assert set(table.origin) == {frame.time.max().normalize()}
    np.testing.assert_allclose(table.variance, 4e-4 * table.horizon, rtol=0.1)
    np.testing.assert_allclose(table.volatility, np.sqrt(252 * table.variance / table.horizon))
    normal = -np.expm1(-2.326 * np.sqrt(table.variance))
    assert (table.value_at_risk / normal).between(0.99, 1.08).all()
    assert (table.expected_shortfall > table.value_at_risk).all()


def test_the_command_follows_a_garch_process_from_its_closes(tmp_path, capsys):
    returns, variances = garch_returns(np.random.default_rng(3), 1500)
    closes(returns).to_csv(path := tmp_path / "closes.csv", index=False)
    assert main(["forecast", str(path), "--calendar", "weekdays", "--horizons", "1,10"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert table.horizon.tolist() == [1, 10] and set(table.model) == {DAILY_MODEL}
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


@pytest.mark.parametrize("kind", ["daily", "bars"])
def test_simulated_backtests_cover_at_their_stated_level(kind):
    days, _ = history(market(kind, 9000))
    for level, tails in ((0.99, "student"), (0.95, "student"), (0.99, "historical")):
        method = method_for(kind, Forecasting(level=level, tails=tails), "")
        past = backtest_risk(days, method, refit_days=50).dropna()
        over = past[past.loss > past.value_at_risk]
        rates = over.groupby("horizon").size() / past.groupby("horizon").size() / (1 - level)
        assert 0.75 < rates[1] < 1.3 and rates.between(0.5, 1.8).all()
        assert (over.loss / over.expected_shortfall).mean() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("tails", ["student", "historical"])
@pytest.mark.parametrize("kind", ["daily", "bars"])
def test_a_backtest_is_the_forecast_of_that_evening_and_sees_no_later_day(kind, tails):
    frame = market(kind, 560)
    days, method = history(frame, tails=tails, window=260)
    past = backtest_risk(days, method)
    cut = frame[frame.iloc[:, 1] < pd.Timestamp(days.day[400])]
    then = forecast_risk(history(cut)[0], method)
    columns = ["variance", "value_at_risk", "expected_shortfall"]
    np.testing.assert_allclose(
        past[past.origin == days.day[399]][columns], then[columns], rtol=2e-3
    )
    assert past.loss[past.origin == days.day[399]].iloc[0] == -np.expm1(days.close_to_close[400])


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


def test_a_last_day_saved_at_noon_is_left_out():
    frame = market("bars", 120)
    with pytest.warns(b3vol.DataWarning, match="ends early"):
        found = b3vol.forecast(frame[:-12], **HOURS)
    pd.testing.assert_frame_equal(found, b3vol.forecast(frame[:-28], **HOURS))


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
        ({"model": "log_har"}, "holds daily prices"),
        ({"level": 0.999, "tails": "historical"}, "needs 2023 usable days"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(b3vol.InputError, match=cause):
        b3vol.forecast(market("daily", 300), calendar="weekdays", **arguments)
