"""The compiled gradients, and the models of realized measures against R and simulation."""

from dataclasses import replace

import numpy as np
import pytest
from daily_measures import reference_days, reference_values
from scipy.optimize import approx_fprime

from b3vol.models import likelihoods
from b3vol.models.har import continuous_jump_design, fit_har, har_design
from b3vol.models.heavy import fit_heavy
from b3vol.models.least_squares import window_regressions
from b3vol.models.likelihoods import Likelihood, Problem
from b3vol.models.realized_garch import fit_realized_garch

DAYS = reference_days()
RETURNS, REALIZED = DAYS["return"].to_numpy(copy=True), DAYS.rcov.to_numpy(copy=True)


@pytest.mark.parametrize(
    ("kind", "rows", "p", "q", "point"),
    [
        (Likelihood.LINEAR, 3, 1, 2, [0.1, 0.2, 0.1, 0.6]),
        (Likelihood.STATIONARY, 3, 0, 2, [0.1, 0.2, 0.1]),
        (Likelihood.STATIONARY, 3, 3, 2, [0.1, 0.2, 0.1, 0.4, 0.3, 0.5]),
        (Likelihood.EGARCH, 1, 1, 1, [0.01, 0.2, -0.1, 0.9]),
        (Likelihood.EGARCH, 1, 3, 2, [0.01, 0.2, 0.1, -0.1, 0.05, 0.5, 0.3, 0.4]),
        (Likelihood.EGARCH, 1, 1, 2, [0.01, 0.2, 0.1, -0.1, 0.05, 0.5]),
        (Likelihood.REALIZED_GARCH, 2, 1, 1, [0.1, 0.5, 0.3]),
        (Likelihood.WHITTLE, 4, 1, 0, [0.3, 0.2, 0.0]),
        (Likelihood.WHITTLE, 8, 3, 2, [0.3, 0.2, -0.3, 0.1, 0.4, -0.2, 0.3]),
    ],
)
def test_gradients(kind, rows, p, q, point):
    problem = Problem(kind.value, np.random.default_rng(1).random((rows, 100)), 0.5, p, q)
    slopes = np.zeros(len(point))
    numeric = approx_fprime(point, lambda x: likelihoods.loss_at(problem, x, slopes))
    likelihoods.loss_at(problem, np.array(point), slopes)
    np.testing.assert_allclose(slopes, numeric, atol=1e-5)


def test_heavy_equals_the_reference():
    realized = 1e4 * REALIZED
    fit = fit_heavy(100 * (RETURNS - RETURNS.mean()), realized)
    known, ahead = reference_values("percent").value, reference_values("percent_forecast")
    for name, value in fit.parameters.items():
        assert value == pytest.approx(known[name.replace("_", "")], rel=1e-4)
    np.testing.assert_allclose(fit.ahead(realized, 5), ahead.value[ahead.column == "mu"], 1e-4)
    first = ahead.value[ahead.column == "h"].iloc[0]
    assert fit.return_variance(realized) == pytest.approx(first, rel=1e-4)


@pytest.mark.parametrize(
    ("variant", "horizon"), [("HARCJ_given_z", 1), ("CHAR", 1), ("CHAR_h5", 5)]
)
def test_har_cj_and_char_equal_r(variant, horizon):
    design = har_design(DAYS.bipower).rename(columns=lambda name: name.replace("RV", "J"))
    if variant.startswith("HARCJ"):
        design = continuous_jump_design(DAYS.rcov, DAYS.bipower, DAYS.bns)
    fit = fit_har(DAYS.rcov.rolling(horizon).mean().shift(1 - horizon), design)
    ours = {**fit.parameters, "rows": fit.result.nobs}
    assert ours == pytest.approx(reference_values(variant).value.to_dict(), rel=1e-8, abs=0)


def test_updated_least_squares_survives_a_spike_and_an_idle_regressor():
    rng = np.random.default_rng(1)
    design = np.column_stack([rng.random((300, 2)), np.arange(300) < 50, np.ones(300)])
    design[20, 0] = 1e3
    target, starts = design @ [1, 2, 3, 4] + rng.normal(size=300), np.array([0, 30, 200])
    found = window_regressions(target, design * [1e-8, 1, 1, 1], starts, starts + 100)
    for start, coefficients in zip(starts, found[0], strict=True):
        expected = np.linalg.lstsq(design[start : start + 100], target[start : start + 100])[0]
        np.testing.assert_allclose(coefficients * [1e-8, 1, 1, 1], expected, 1e-7, 1e-9)


def test_realized_garch_recovers_its_parameters():
    rng, log_h, returns, logs = np.random.default_rng(1), 0.0, [], []
    for z, u in rng.normal(size=(20_000, 2)):
        returns.append(np.exp(log_h / 2) * z)
        logs.append(-0.2 + log_h - 0.07 * z + 0.07 * (z**2 - 1) + 0.4 * u)
        log_h = 0.08 + 0.55 * log_h + 0.4 * logs[-1]
    fit = fit_realized_garch(np.array(returns), np.exp(logs))
    assert (fit.beta, fit.gamma, fit.phi) == pytest.approx((0.55, 0.4, 1), abs=0.03)
    assert (fit.tau1, fit.tau2, fit.noise) == pytest.approx((-0.07, 0.07, 0.16), abs=0.01)
    assert np.mean(np.square(returns) / fit.forecasts(np.exp(logs))) == pytest.approx(1, abs=0.02)


def test_realized_garch_forecasts_the_mean_of_its_own_paths():
    fit = replace(fit_realized_garch(RETURNS, REALIZED), tau1=-0.15, tau2=0.1, noise=0.2)
    log_h, means = np.log(fit.return_variance(REALIZED) / fit.scale), []
    for z, u in np.random.default_rng(1).normal(size=(10, 2, 100_000)):
        logs = fit.xi + fit.phi * log_h + fit.tau1 * z + fit.tau2 * (z**2 - 1) + 0.2**0.5 * u
        means.append(np.exp(fit.centre + logs).mean())
        log_h = fit.omega + fit.beta * log_h + fit.gamma * logs
    np.testing.assert_allclose(fit.ahead(REALIZED, 10), means, rtol=0.012)


def test_realized_garch_has_the_loss_of_its_own_variances():
    fit = fit_realized_garch(RETURNS, REALIZED)
    h = fit.forecasts(REALIZED) / fit.scale
    loss = np.mean(np.log(h) + RETURNS**2 / fit.scale / h) + np.log(fit.noise)
    assert fit.peak.loss == pytest.approx(loss, abs=1e-10)
