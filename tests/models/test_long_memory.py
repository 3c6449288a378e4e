import numpy as np
import pytest
from scipy.linalg import solve_toeplitz
from scipy.signal import fftconvolve, lfilter
from scipy.special import gamma

from b3vol.errors import NotEstimable
from b3vol.models.arfima import Arfima, ArfimaFit, fit_arfima, select_arfima
from b3vol.models.long_memory import gph, local_whittle


def arfima(rng, n, d, ar=(), ma=()):
    lags = np.arange(1, 5 * n)
    weights = np.append(1, np.cumprod((lags - 1 + d) / lags))
    shocks = lfilter([1, *ma], [1, *(-c for c in ar)], rng.standard_normal(5 * n))
    return fftconvolve(shocks, weights)[4 * n : 5 * n]


@pytest.mark.parametrize("d", [0.0, 0.2, 0.4])
@pytest.mark.parametrize(("estimator", "variance"), [(gph, np.pi**2 / 24), (local_whittle, 1 / 4)])
def test_semiparametric_estimators_have_their_asymptotic_law(estimator, variance, d):
    rng = np.random.default_rng(1)
    estimates = [estimator(arfima(rng, 2000, d)) for _ in range(150)]
    assert np.mean(estimates) == pytest.approx(d, abs=0.015)
    assert np.std(estimates) == pytest.approx(np.sqrt(variance / 2000**0.8), rel=0.25)


@pytest.mark.parametrize(
    "truth",
    [Arfima(0.35), Arfima(0.25, ar=(-0.5,)), Arfima(0.3, ma=(0.5,)), Arfima(0.2, (0.3, -0.5))],
)
def test_bic_and_whittle_recover_the_model(truth):
    fit = select_arfima(7 + arfima(np.random.default_rng(2), 5000, truth.d, truth.ar, truth.ma))
    assert (fit.model.d, fit.variance) == pytest.approx((truth.d, 1), abs=0.06)
    assert fit.model.ar == pytest.approx(truth.ar, abs=0.06)
    assert fit.model.ma == pytest.approx(truth.ma, abs=0.06)


def test_the_noise_term_recovers_the_memory_that_noise_hides():
    rng = np.random.default_rng(3)
    series = [arfima(rng, 5000, 0.45) + np.sqrt(2) * rng.standard_normal(5000) for _ in range(12)]
    models = [fit_arfima(x, noise=True).model for x in series]
    assert np.mean([model.d for model in models]) == pytest.approx(0.45, abs=0.04)
    assert np.median([model.noise for model in models]) == pytest.approx(2, rel=0.35)
    assert fit_arfima(series[0]).model.d < 0.3


@pytest.mark.parametrize("noise", [0.0, 1.5])
def test_forecasts_equal_the_best_linear_predictor(noise):
    d, n, lags = 0.3, 1500, np.arange(1, 1501)
    covariances = (
        gamma(1 - 2 * d) / gamma(1 - d) ** 2 * np.append(1, np.cumprod((lags - 1 + d) / (lags - d)))
    )
    covariances[0] += noise
    exact = solve_toeplitz(covariances[:n], covariances[1:])
    np.testing.assert_allclose(-Arfima(d, noise=noise).whitening(n)[1:100], exact[:99], atol=2e-4)


def test_forecast_errors_are_the_innovations():
    truth = Arfima(0.3, (0.4,), (0.3,))
    series = arfima(np.random.default_rng(4), 1000, truth.d, truth.ar, truth.ma)
    errors = series - ArfimaFit(truth, 0, 1, 0).forecasts(series)
    assert np.std((errors - np.random.default_rng(4).standard_normal(5000)[4000:])[100:]) < 0.03


@pytest.mark.parametrize("estimator", [gph, local_whittle, select_arfima])
def test_short_and_constant_series_are_refused(estimator):
    for series, reason in ((np.arange(9.0), "too short"), (np.ones(200), "constant")):
        with pytest.raises(NotEstimable, match=reason):
            estimator(series)
