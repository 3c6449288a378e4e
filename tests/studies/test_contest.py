from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import simulated_bars

from b3vol.forecasting.rolling import rolling_forecasts
from b3vol.models.realized_garch import fit_realized_garch
from b3vol.problems import Problems
from b3vol.settings.contestants import MODELS
from b3vol.stages.forecast_inputs import daily_frame, daily_row
from b3vol.studies.contest.model import confidence_set


@cache
def daily():
    return daily_frame(map(daily_row, simulated_bars()))[:400]


@pytest.mark.parametrize("model", MODELS)
def test_a_forecast_uses_nothing_from_its_own_day_on(model):
    changed = daily().copy()
    changed.iloc[370:, 1:] *= 3
    before, after = (rolling_forecasts(d, model, 300, 50, Problems()) for d in (daily(), changed))
    np.testing.assert_allclose(before[:71], after[:71], rtol=1e-9)
    assert not np.allclose(before[71:], after[71:], rtol=1e-3, atol=0)
    assert before.mean() == pytest.approx(daily().rcov[300:].mean(), rel=0.5)


def test_realized_garch_recovers_its_parameters():
    rng, log_h, returns, logs = np.random.default_rng(1), 0.0, [], []
    for z, u in rng.normal(size=(20_000, 2)):
        returns.append(np.exp(log_h / 2) * z)
        logs.append(-0.2 + log_h - 0.07 * z + 0.07 * (z**2 - 1) + 0.4 * u)
        log_h = 0.08 + 0.55 * log_h + 0.4 * logs[-1]
    fit = fit_realized_garch(np.array(returns), np.exp(logs))
    assert (fit.beta, fit.gamma) == pytest.approx((0.55, 0.4), abs=0.025)
    assert np.mean(np.square(returns) / fit.forecasts(np.exp(logs))) == pytest.approx(1, abs=0.02)


def test_the_confidence_set_keeps_the_best_and_its_twin_and_drops_a_worse_model():
    rng = np.random.default_rng(2)
    losses = pd.DataFrame(rng.normal([5, 5, 6], size=(400, 3)), columns=["best", "equal", "worse"])
    p_values = confidence_set(losses.assign(twin=losses.best), 500, rng)
    assert p_values.worse < 0.01 < min(p_values.best, p_values.equal)
    assert p_values.twin == p_values.best
