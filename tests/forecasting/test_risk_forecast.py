"""The steps from a variance forecast to a risk, against plain twins and worked examples."""

import numpy as np
import pandas as pd
import pytest

from b3vol.forecasting.risk_forecast import RiskMethod, forecast_risk
from b3vol.forecasting.tails import shocks, tail_risk


def days_with(excess):
    """100 days, whose squared returns exceed the measured 1.5e-4 by `excess` standard errors."""
    spread = np.tile([-1e-4, 1e-4], 50)
    returns = np.sqrt(1.5e-4 + spread + excess * spread.std(ddof=1) / 10)
    measures = {"rcov": 1e-4, "overnight": np.sqrt(0.5e-4)}
    frame = {"day": range(100), "close_to_close": returns, "daily_return": returns}
    return pd.DataFrame(frame | measures)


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
    days = pd.DataFrame({"day": range(1200), "rcov": rcov, "overnight": 0.0})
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
