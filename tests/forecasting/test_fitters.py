"""Each name of the catalog forecasts with the model that it names."""

import numpy as np
import pandas as pd
import pytest
from daily_measures import reference_days

from b3vol.forecasting.insanity_filter import Range
from b3vol.forecasting.rolling import rolling_forecasts
from b3vol.models.arfima import select_arfima
from b3vol.models.garch import fit_garch
from b3vol.models.sv.qml import fit_sv

DAILY = reference_days()[:301].drop(columns="day")
RETURNS = DAILY["return"].to_numpy()[:300]


def next_day(model, daily=DAILY):
    return rolling_forecasts(daily, model, horizons=[1]).submission.variances.item()


@pytest.mark.parametrize("kind", ["garch", "tarch", "egarch"])
def test_the_garch_family(kind):
    assert next_day(kind) == pytest.approx(fit_garch(RETURNS, kind).ahead(RETURNS, 1)[0], rel=1e-9)


def test_stochastic_volatility_has_a_stationary_start():
    expected = fit_sv(RETURNS, start="stationary").forecasts(RETURNS, 1)[-1]
    assert next_day("sv") == pytest.approx(expected, rel=1e-9)


def test_long_memory_gives_the_mean_of_a_lognormal():
    logs = np.log(DAILY.rcov.to_numpy())
    fit = select_arfima(logs[:300], 1, 0)
    expected = np.exp(fit.forecasts(logs)[-1] + fit.variance / 2)
    assert next_day("long_memory") == pytest.approx(expected, rel=1e-9)


def means(series):
    return [series.rolling(days).mean() for days in (1, 5, 22)]


JUMPS = (DAILY.rcov - DAILY.bipower) * (DAILY.bns > 1.644854)
REGRESSORS = {
    "har_j": [*means(DAILY.rcov), np.maximum(DAILY.rcov - DAILY.bipower, 0)],
    "harq": [*means(DAILY.rcov), DAILY.rcov * DAILY.quarticity**0.5],
    "har_cj": [*means(DAILY.rcov - JUMPS), *means(JUMPS)],
    "char": means(DAILY.bipower),
    "semivariance_har": [*means(DAILY.rcov)[1:], DAILY.falls, DAILY.rcov - DAILY.falls],
}


@pytest.mark.parametrize("model", REGRESSORS)
def test_the_har_family_equals_plain_least_squares(model):
    design = np.column_stack([*REGRESSORS[model], np.ones(301)])[21:300]
    design /= design.max(axis=0)
    expected = design[-1] @ np.linalg.lstsq(design[:-1], DAILY.rcov[22:300])[0]
    assert next_day(model) == pytest.approx(expected, rel=1e-7)


def test_between_fits_the_filter_runs_on_from_its_own_window():
    returns = np.random.default_rng(1).normal(size=30)
    found = rolling_forecasts(pd.DataFrame({"return": returns}), "ewma", 20, [1], refit_days=10)
    squares = pd.Series([np.mean(returns[:20] ** 2), *returns[:-1] ** 2])
    expected = squares.ewm(alpha=0.06, adjust=False).mean()[20:]
    np.testing.assert_allclose(found.submission.variances[:, 0], expected)


def test_the_latest_variance_of_returns_alone_is_the_mean_of_22_squares():
    assert Range.of_squares(np.arange(1.0, 31)[None]).latest.item() == (9 + 30) / 2


def test_a_replaced_forecast_also_replaces_the_variance_of_the_return():
    daily = DAILY.assign(rcov=np.linspace(1e-4, 1.1e-4, 301))
    daily.loc[299, "return"] = 0.1
    found = rolling_forecasts(daily, "ewma", horizons=[1])
    assert found.replaced().item() and found.return_variance().item() == daily.rcov[299]
