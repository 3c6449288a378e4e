"""The steps from a variance forecast to a risk, against plain twins and worked examples."""

import numpy as np
import pandas as pd
import pytest

from b3vol.forecasting.blend import Blend
from b3vol.forecasting.risk_forecast import forecast_risk
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.forecasting.tails import shocks, tail_risk

QUIET = {"auction": 0.0, "session": np.nan, "span": 1, "repeated": False}
QUIET |= {"left_out": 0.0, "large_move": 0.0, "close": 20.0}


def days_with(excess):
    """100 days, whose squared returns exceed the measured 1.5e-4 by `excess` standard errors."""
    spread = np.tile([-1e-4, 1e-4], 50)
    returns = np.sqrt(1.5e-4 + spread + excess * spread.std(ddof=1) / 10)
    measures = {"rcov": 1e-4, "overnight": np.sqrt(0.5e-4)}
    frame = {"day": range(100), "close_to_close": returns, "daily_return": returns}
    return pd.DataFrame(frame | measures | QUIET)


@pytest.mark.parametrize(("excess", "from_closes"), [(1.9, False), (2.1, True), (-2.1, True)])
def test_the_closes_set_the_level_beyond_two_standard_errors(excess, from_closes):
    days = days_with(excess)
    expected = np.mean(days.close_to_close**2) if from_closes else 1.5e-4
    found = forecast_risk(days, RiskMethod("yesterday", True, [1, 5]))
    np.testing.assert_allclose(found.variance, [expected, 5 * expected])


@pytest.mark.parametrize(("intraday", "decay"), [(False, 0.94), (True, 0.8)])
def test_historical_risk_equals_a_plain_filtered_simulation(intraday, decay):
    rng = np.random.default_rng(1)
    returns, rcov = 0.01 * rng.standard_t(6, 1200), 1e-4 * rng.lognormal(size=1200)
    days = pd.DataFrame({"day": range(1200), "rcov": rcov, "overnight": 0.0} | QUIET)
    days = days.assign(close_to_close=returns, daily_return=returns)
    found = forecast_risk(days, RiskMethod("ewma", intraday, [1], 0.99, "historical"))

    variances = rcov if intraday else returns**2
    levels = [
        np.average(variances[:t], weights=decay ** np.arange(t)[::-1]) for t in range(200, 1200)
    ]
    past = np.sort(returns[200:] / np.sqrt(levels))
    # The 1% quantile of 1,000 shocks has rank 0.01 * 1,001.
    quantile = (0.99 * past[9] + 0.01 * past[10]) / np.sqrt(np.mean(past**2))
    assert found.value_at_risk[0] == pytest.approx(1 - np.exp(quantile * found.variance[0] ** 0.5))


def test_shocks_older_than_a_thousand_days_are_forgotten():
    past = np.random.default_rng(2).normal(size=1300)
    crashed = np.append(np.full(300, -9.0), past[300:])
    risks = [tail_risk(np.array([[1e-4]]), x, np.array([1300])) for x in (past, crashed)]
    assert risks[0].value_at_risk == pytest.approx(risks[1].value_at_risk)


def test_the_first_move_after_a_long_silence_is_a_finite_shock():
    returns = np.concatenate([np.ones(50), np.zeros(150), [1.0]])
    # The level's floor is a hundredth of the mean square so far, which is a quarter.
    assert shocks(returns, returns**2, 0.94)[-1] == pytest.approx(20)


def test_the_blend_equals_its_formula_and_the_mean_of_its_own_simulated_future():
    rng = np.random.default_rng(3)
    returns, sessions = rng.normal(0, 0.01, 300), 6e-5 * rng.lognormal(0, 0.3, 300)
    returns[-1] = -0.03

    def mean(values, decay):
        return np.average(values, weights=decay ** np.arange(len(values))[::-1], axis=0)

    def of_returns(squares):
        return 0.35 * mean(squares, 0.8) + 0.45 * mean(squares, 0.95) + 0.2 * mean(squares, 0.999)

    scale = mean(returns**2, 0.999) / mean(sessions, 0.999)
    of_sessions = scale * (mean(sessions, 0.5) + mean(sessions, 0.85)) / 2
    found = Blend(returns, sessions).variances(np.array([299]), [1]).item()
    assert found == pytest.approx((of_returns(returns**2) + of_sessions) / 2)

    squares = np.tile(returns[:, None] ** 2, 20_000)
    for _ in range(5):
        squares = np.vstack([squares, of_returns(squares) * rng.chisquare(1, 20_000)])
    week = Blend(returns, sessions * np.nan).variances(np.array([299]), [5]).item()
    assert week == pytest.approx(squares[300:].mean(axis=1).sum(), rel=0.02)


def test_the_blend_falls_back_on_returns_when_the_ranges_stop():
    rng = np.random.default_rng(4)
    returns = rng.normal(0, 0.01, 400) * np.repeat([1, 3], [330, 70])
    sessions = np.where(np.arange(400) < 330, 1e-4, np.nan)
    found, plain = (
        Blend(returns, x).variances(np.array([399]), [1]) for x in (sessions, sessions * np.nan)
    )
    assert found == pytest.approx(plain, rel=1e-4)


@pytest.mark.parametrize("fault", ["crash", "bad low"])
def test_one_extreme_day_is_forgotten_within_a_year(fault):
    returns, sessions = np.tile([0.01, -0.01], 200), np.full(400, 1e-4)
    returns[150] *= 150 if fault == "crash" else 1
    sessions[150] *= 1e5 if fault == "bad low" else 1
    found = Blend(returns, sessions).variances(np.array([399]), [1])
    assert found == pytest.approx(1e-4, rel=0.06)
