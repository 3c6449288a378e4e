import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from arch.univariate import HARX
from markets import garch_returns
from scipy.signal import lfilter

import b3vol
from b3vol.models.sv import NOISE_MEAN
from b3vol.models.sv.simulate import simulate_sv

pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")
DAYS = pd.bdate_range("2015-01-05", periods=2000)
RETURNS = pd.Series(garch_returns(np.random.default_rng(5), 2000)[0], DAYS)
OF_RETURNS, OF_VARIANCES = ["garch", "tarch", "egarch", "arch", "ewma", "sv"], ["har", "log_har"]


def long_memory(rng, count, d, ar=0.0, ma=0.0):
    lags = np.arange(1, 20 * count)
    weights = np.append(1, np.cumprod((lags - 1 + d) / lags))
    shocks = lfilter([1, ma], [1, -ar], rng.normal(0, 0.5, 21 * count - 1))
    return np.exp(-8 + np.convolve(shocks, weights, "valid"))


VARIANCES = pd.Series(long_memory(np.random.default_rng(1), 1000, 0.4), DAYS[:1000])


@pytest.mark.parametrize(
    ("model", "order", "theirs"),
    [
        ("garch", None, {}),
        ("gjr", None, {"o": 1}),
        ("egarch", None, {"vol": "EGARCH", "o": 1}),
        ("arch", (3, 0), {"p": 3, "q": 0}),
    ],
)
def test_garch_and_its_kin_equal_archs(model, order, theirs):
    expected = arch_model(100 * RETURNS, mean="Zero", **theirs).fit(disp="off", tol=1e-10)
    found = b3vol.fit(100 * RETURNS, model, order)
    assert list(found.parameters.index) == list(expected.params.index)
    np.testing.assert_allclose(found.parameters, expected.params, atol=2e-4)
    np.testing.assert_allclose(found.standard_errors, expected.std_err, rtol=0.01)
    assert [found.log_likelihood, found.bic] == pytest.approx(
        [expected.loglikelihood, expected.bic]
    )
    days = 1 if model == "egarch" else 10
    ahead = expected.forecast(horizon=days).variance.iloc[-1]
    np.testing.assert_allclose(found.forecast(days), ahead, rtol=1e-3)


@pytest.mark.parametrize("model", [*OF_RETURNS, *OF_VARIANCES, "arfima"])
def test_every_fit_is_in_the_users_unit_and_can_be_shown_and_stored(model):
    series, factor = (RETURNS, 100) if model in OF_RETURNS else (VARIANCES, 100**2)
    found, scaled = b3vol.fit(series, model), b3vol.fit(factor * series.to_numpy(), model)
    np.testing.assert_allclose(100**2 * found.forecast(5), scaled.forecast(5), rtol=1e-3)
    assert found.variances.index.equals(series.index)
    before = b3vol.fit(series[:-1], model).forecast().item()
    assert found.variances.iloc[-1] == pytest.approx(before, rel=0.02)
    assert all(name in found.summary() for name in found.parameters.index)
    assert pickle.loads(pickle.dumps(found)).forecast(2).equals(found.forecast(2))
    figure = found.plot()
    np.testing.assert_allclose(
        figure.axes[0].lines[1].get_ydata()[-1] ** 2, found.variances.iloc[-1]
    )
    plt.close(figure)


def test_har_equals_archs_and_log_har_equals_a_plain_regression():
    expected = HARX(VARIANCES, lags=[1, 5, 22], rescale=False).fit()
    found, order = b3vol.fit(VARIANCES, "har"), ["constant", "RV1", "RV5", "RV22"]
    np.testing.assert_allclose(found.parameters[order], expected.params[:4])
    np.testing.assert_allclose(found.standard_errors[order], expected.std_err[:4])
    np.testing.assert_allclose(found.forecast(30), expected.forecast(horizon=30).mean.iloc[-1])

    means = pd.concat([VARIANCES.rolling(days).mean().shift() for days in (1, 5, 22)], axis=1)
    plain = sm.OLS(np.log(VARIANCES), sm.add_constant(np.log(means)), missing="drop").fit()
    found = b3vol.fit(VARIANCES, "log_har")
    np.testing.assert_allclose(found.parameters[order], plain.params)
    assert found.log_likelihood == pytest.approx(plain.llf)


def errors_over_spread(fits, names):
    estimates = pd.DataFrame([fit.parameters for fit in fits])[names]
    return pd.DataFrame([fit.standard_errors for fit in fits])[names].median() / estimates.std()


def test_arfimas_errors_match_the_closed_form_and_the_spread_in_simulation():
    found = b3vol.fit(VARIANCES, "arfima", (0, 0))
    assert found.standard_errors["d"] == pytest.approx(np.sqrt(6 / np.pi**2 / 1000), rel=0.05)
    rng = np.random.default_rng(2)
    fits = [b3vol.fit(long_memory(rng, 1000, 0.2, ma=0.5), "arfima", (0, 1)) for _ in range(150)]
    assert errors_over_spread(fits, ["d", "ma[1]", "mean", "variance"]).between(0.8, 1.2).all()


def test_svs_errors_match_the_spread_in_simulation():
    rng = np.random.default_rng(3)
    fits = [b3vol.fit(simulate_sv(rng, 3000, 0.95, 0.3)[0], "sv") for _ in range(200)]
    assert errors_over_spread(fits, ["alpha", "gamma", "variance"]).between(0.75, 1.2).all()
    mean_square = np.mean([fit.variances.mean() for fit in fits])
    level = np.mean([fit.parameters["alpha"] for fit in fits]) - NOISE_MEAN
    assert np.exp(level + 0.09 / (1 - 0.95**2) / 2) == pytest.approx(mean_square, rel=0.1)


def test_a_series_is_put_in_order_and_loses_its_missing_and_frozen_days():
    frozen = pd.Series(0.0, pd.bdate_range("2030-01-01", periods=40))
    messy = pd.concat([RETURNS, frozen, pd.Series([np.nan], [pd.Timestamp("2014-01-01")])])[::-1]
    with pytest.warns(b3vol.DataWarning, match="frozen at zero for 40 days"):
        assert b3vol.fit(messy).parameters.equals(b3vol.fit(RETURNS).parameters)


@pytest.mark.parametrize(
    ("series", "arguments", "cause"),
    [
        (RETURNS, ["garh"], "did you mean `garch`"),
        (np.exp(RETURNS.cumsum()), [], "like prices"),
        (RETURNS, ["har"], "takes realized variances"),
        (RETURNS[:20], [], "too short"),
        (pd.concat([RETURNS, RETURNS]), [], "one ticker at a time"),
        (np.append(RETURNS, np.inf), [], "infinite"),
        ("closes.csv", [], "array of numbers"),
        (RETURNS, ["garch", (0, 1)], "order"),
        (RETURNS, ["sv", (1, 1)], "sv has none"),
    ],
)
def test_refusals(series, arguments, cause):
    with pytest.raises(b3vol.InputError, match=cause):
        b3vol.fit(series, *arguments)
