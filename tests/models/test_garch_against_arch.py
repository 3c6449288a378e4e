"""The GARCH family at several orders, against `arch`, on seeded series and real index returns."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from arch.data import nasdaq, sp500
from arch.univariate import ZeroMean
from daily_measures import reference_days

from b3vol.errors import NotEstimable
from b3vol.models.garch import fit_garch
from b3vol.models.sv.simulate import simulate_sv

MODELS = [
    ("arch", 1, 5),
    ("garch", 1, 1),
    ("garch", 2, 2),
    ("tarch", 1, 1),
    ("tarch", 2, 3),
    ("tarch", 1, 0),
    ("egarch", 1, 1),
    ("egarch", 2, 1),
    ("egarch", 1, 2),
    ("egarch", 0, 2),
]


@cache
def series():
    found = [np.diff(np.log(index.load()["Adj Close"].to_numpy())) for index in (sp500, nasdaq)]
    found = [found[0][1000:3000], found[1][:1000], reference_days()["return"].to_numpy()]
    return found + [simulate_sv(np.random.default_rng(s), 600, 0.95, 0.25)[0] for s in (1, 2)]


def archs(fit, returns):
    return ZeroMean(returns / fit.scale, volatility=fit.process, rescale=False)


@pytest.mark.parametrize(("kind", "p", "q"), MODELS)
def test_the_same_parameters_give_archs_variances_and_likelihood(kind, p, q):
    for returns in series():
        fit = fit_garch(returns, kind, p, q)
        theirs = archs(fit, returns).fix(list(fit.parameters.values()))
        assert list(fit.parameters) == list(theirs.params.index)
        assert fit.backcast == pytest.approx(fit.process.backcast(returns / fit.scale))
        expected = (fit.scale * theirs.conditional_volatility) ** 2
        np.testing.assert_allclose(fit.forecasts(returns), expected, rtol=1e-9)
        ours = fit.log_likelihood + len(returns) * np.log(fit.scale)
        assert ours == pytest.approx(theirs.loglikelihood, abs=1e-7)


@pytest.mark.parametrize(("kind", "p", "q"), MODELS)
def test_the_maximum_is_at_least_archs(kind, p, q):
    compared = 0
    for returns in series():
        fit = fit_garch(returns, kind, p, q)
        theirs = archs(fit, returns).fit(disp="off")
        # `arch` lets EGARCH's alphas be negative, and we do not.
        if kind != "egarch" or theirs.params.filter(like="alpha").min() >= 0:
            assert (
                fit.log_likelihood + len(returns) * np.log(fit.scale) > theirs.loglikelihood - 1e-4
            )
            compared += 1
    assert compared >= 2


@pytest.mark.parametrize(("kind", "p", "q"), MODELS)
def test_the_days_ahead_are_archs(kind, p, q):
    returns = series()[0]
    fit = fit_garch(returns, kind, p, q)
    # Estimates are often zero at some lags, which would hide a mistake there.
    nudged = 0.9 * fit.peak.coefficients + 0.02
    fit = replace(fit, peak=fit.peak._replace(coefficients=nudged))
    how, tolerance = {}, 1e-9
    if kind == "egarch":
        draw = np.random.default_rng(1).standard_normal
        how, tolerance = {"method": "simulation", "simulations": 40_000, "rng": draw}, 0.01
    theirs = archs(fit, returns).fix(list(fit.parameters.values())).forecast(horizon=22, **how)
    path = theirs.variance.iloc[-1].to_numpy() * fit.scale**2
    np.testing.assert_allclose(fit.ahead(returns, 22), path, rtol=tolerance)
    np.testing.assert_allclose(fit.ahead(returns, 1), path[:1], rtol=1e-9)


@pytest.mark.parametrize(("kind", "p", "q"), MODELS)
def test_rounding_does_not_move_a_fit_to_a_short_window(kind, p, q):
    rng = np.random.default_rng(7)
    for returns in (whole[:300] for whole in series()):
        nudged = returns * (1 + 1e-14 * rng.normal(size=300))
        forecasts = (fit_garch(r, kind, p, q).forecasts(returns) for r in (returns, nudged))
        np.testing.assert_allclose(*forecasts, rtol=1e-5)


@pytest.mark.parametrize("kind", ["garch", "tarch", "egarch"])
def test_warm_starts_do_not_stay_on_a_low_peak(kind):
    """Calm days leave the fit on a bound, and then a crash enters the window."""
    returns = np.random.default_rng(3).normal(size=400)
    returns[340:] *= 1 + 5 * 0.95 ** np.arange(60)
    fit, bounds = None, set()
    for end in range(300, 400):
        window = returns[end - 300 : end]
        fit = fit_garch(window, kind, guess=fit)
        bounds.update(fit.bounds)
        assert fit.log_likelihood > fit_garch(window, kind).log_likelihood - 1e-4
    assert "alpha = 0" in bounds
    theirs = archs(fit, window).fit(disp="off")
    assert fit.log_likelihood + 300 * np.log(fit.scale) > theirs.loglikelihood - 1e-4


def test_a_guess_is_a_starting_point_and_must_be_of_the_same_model():
    returns = series()[0]
    fit = fit_garch(returns)
    assert fit_garch(returns, iterations=2, guess=fit).parameters == pytest.approx(fit.parameters)
    with pytest.raises(NotEstimable):
        fit_garch(returns, iterations=2)
    with pytest.raises(ValueError, match="same kind and orders"):
        fit_garch(returns, "tarch", guess=fit)


@pytest.mark.parametrize(("kind", "p", "q"), [("garch", -1, 1), ("egarch", 1, 0), ("tarch", 1, -1)])
def test_impossible_orders_are_refused(kind, p, q):
    with pytest.raises(ValueError, match="cannot have the orders"):
        fit_garch(series()[0], kind, p, q)


def test_no_egarch_fit_amplifies_an_error_in_its_first_variance():
    fits = 0
    for returns in np.random.default_rng(8).standard_t(5, size=(60, 120)):
        try:
            fit = fit_garch(returns, "egarch")
        except NotEstimable:
            continue
        _, alpha, gamma, beta = fit.parameters.values()
        z = returns / np.sqrt(fit.forecasts(returns))
        assert np.prod(np.abs(beta - (alpha * np.abs(z) + gamma * z) / 2)) < 1
        fits += 1
    assert fits > 40


def test_a_slow_drift_from_the_first_variance_is_found():
    """With alpha = 0 the variance is a known curve, which a grid can search."""
    omega, beta = np.meshgrid(np.linspace(1e-8, 0.02, 21), np.linspace(0.98, 1 - 1e-9, 41))
    days = np.arange(1, 301)[:, None, None]
    # On these series, a search from the usual starting points ends on a lower maximum.
    for seed in (68, 179, 227):
        returns = np.random.default_rng(seed).normal(size=300)
        fit = fit_garch(returns)
        h = fit.scale**2 * (omega * (1 - beta**days) / (1 - beta) + beta**days * fit.backcast)
        grid = -np.sum(np.log(2 * np.pi * h) + returns[:, None, None] ** 2 / h, axis=0) / 2
        assert fit.log_likelihood > grid.max() - 1e-3


def test_tarchs_alpha_stops_at_one_as_archs_does():
    returns = [1.0]
    for shock in np.random.default_rng(1).normal(size=2000):
        returns.append(shock * np.sqrt(0.3 + 1.6 * max(returns[-1], 0) ** 2))
    fit = fit_garch(np.array(returns), "tarch")
    assert fit.parameters["alpha[1]"] == 1 and "alpha = 1" in fit.bounds
