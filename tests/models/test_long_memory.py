import numpy as np
import pytest
from scipy.linalg import solve_toeplitz, toeplitz
from scipy.optimize import minimize
from scipy.signal import fftconvolve, lfilter
from scipy.special import gamma
from statsmodels.tsa.arima_process import ArmaProcess

from b3vol.errors import NotEstimable
from b3vol.models.arfima import Arfima, ArfimaFit, fit_arfima, select_arfima
from b3vol.models.long_memory import gph, local_whittle, qu_test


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


def plain_whittle(series, d, ar, ma, noise):
    """The log variance of the one-step error, from the spectrum as the textbook writes it."""
    index = np.arange(1, (len(series) + 1) // 2)
    z = np.exp(-2j * np.pi * index / len(series))
    power = np.abs(np.fft.fft(series)[index]) ** 2 / len(series)
    short = np.polyval([*ma[::-1], 1], z) / np.polyval([*-np.array(ar[::-1]), 1], z)
    spectrum = np.abs(short * (1 - z) ** -d) ** 2 + noise
    return np.log(np.mean(power / spectrum)) + np.mean(np.log(spectrum))


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    "truth",
    [
        Arfima(0.35),
        Arfima(0.1, ar=(0.8,)),
        Arfima(0.2, (0.3, -0.4, 0.3)),
        Arfima(0.2, (-0.5,), (0.2, 0.5)),
        Arfima(0.45, ar=(-0.4,), noise=1.0),
    ],
)
def test_the_fit_is_as_good_as_nelder_meads_on_a_plain_likelihood(truth, seed):
    rng, p, q = np.random.default_rng(seed), len(truth.ar), len(truth.ma)
    series = arfima(rng, 1500, truth.d, truth.ar, truth.ma) + truth.noise * rng.normal(size=1500)
    fit = fit_arfima(series, p, q, truth.noise > 0)
    ours = plain_whittle(series, *vars(fit.model).values())
    assert np.log(fit.variance) == pytest.approx(ours, abs=1e-10)
    assert fit.bic == pytest.approx(1500 * ours + (1 + p + q + truth.noise) * np.log(1500))

    def loss(x):
        return plain_whittle(series, x[0], x[1 : 1 + p], x[1 + p : -1], truth.noise * abs(x[-1]))

    assert (
        ours < minimize(loss, [truth.d, *truth.ar, *truth.ma, 1], method="Nelder-Mead").fun + 1e-9
    )


def test_rounding_does_not_move_the_selected_model():
    rng = np.random.default_rng(5)
    for _ in range(8):
        series = arfima(rng, 300, 0.3, (0.3,))
        nudged = select_arfima(series * (1 + 1e-14 * rng.normal(size=300)))
        assert nudged.parameters == pytest.approx(select_arfima(series).parameters, abs=1e-6)


def test_without_long_memory_the_filter_and_the_errors_ahead_are_statsmodels():
    model, theirs = Arfima(0, (0.5, -0.3), (0.4, 0.2)), ArmaProcess([1, -0.5, 0.3], [1, 0.4, 0.2])
    np.testing.assert_allclose(model.whitening(30), theirs.arma2ar(30), atol=1e-12)
    _, variances = ArfimaFit(model, 0, 2, 0).ahead(np.zeros(50), 6)
    np.testing.assert_allclose(variances, 2 * np.cumsum(theirs.arma2ma(6) ** 2))
    almost = Arfima(0, model.ar, model.ma, noise=1e-12)
    np.testing.assert_allclose(almost.whitening(30), theirs.arma2ar(30), atol=1e-7)


def test_the_days_ahead_are_the_conditional_normal():
    d, n, lags = 0.3, 1500, np.arange(1, 1505)
    ratios = np.append(1, np.cumprod((lags - 1 + d) / (lags - d)))
    covariance = toeplitz(gamma(1 - 2 * d) / gamma(1 - d) ** 2 * ratios)
    series = arfima(np.random.default_rng(6), n, d)
    weights = np.linalg.solve(covariance[:n, :n], covariance[:n, n:])
    means, variances = ArfimaFit(Arfima(d), 7, 1, 0).ahead(7 + series, 5)
    np.testing.assert_allclose(means, 7 + series @ weights, atol=0.01)
    left = covariance[n:, n:] - covariance[n:, :n] @ weights
    np.testing.assert_allclose(variances, np.diag(left), rtol=1e-3)


def test_a_root_near_one_is_not_taken_for_long_memory():
    for seed in range(20):
        series = arfima(np.random.default_rng(seed), 300, -0.2, (0.9,))
        best = minimize(
            lambda x, series=series: plain_whittle(series, x[0], x[1:], [], 0),
            [-0.2, 0.9],
            bounds=[(-0.49, 0.99), (-0.98, 0.98)],
        )
        assert np.log(fit_arfima(series, 1).variance) < best.fun + 1e-7


def test_d_may_be_in_the_nonstationary_range():
    fit = fit_arfima(arfima(np.random.default_rng(1), 2000, 0.7))
    assert fit.model.d == pytest.approx(0.7, abs=0.06)


def with_power(n, power):
    """A series of odd length n whose periodogram is proportional to this function."""
    frequencies = 2 * np.pi * np.arange(1, (n + 1) // 2) / n
    return np.fft.irfft(np.append(0, np.sqrt(power(frequencies))), n)


def test_gph_is_exact_for_an_exactly_fractional_periodogram():
    series = with_power(301, lambda w: np.abs(1 - np.exp(1j * w)) ** -0.6)
    assert gph(series) == pytest.approx(0.3, abs=1e-9)


@pytest.mark.parametrize(("n", "limit"), [(500, 1.155), (501, 1.252)])
def test_qus_critical_value_depends_on_the_length(n, limit):
    rng = np.random.default_rng(1)
    found = [qu_test(arfima(rng, n, 0, (0.8,))) for _ in range(60)]
    assert any(1.155 < statistic < 1.252 for statistic, _ in found)
    assert all(rejects == (statistic > limit) for statistic, rejects in found)
