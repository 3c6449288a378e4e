"""Unknown names are refused with the choices, and released names still work."""

import numpy as np
import pandas as pd
import pytest

from b3vol.forecasting.catalog import MODELS
from b3vol.forecasting.rolling import next_forecasts, rolling_forecasts
from b3vol.forecasting.tails import fewest_days, tail_risk
from b3vol.models.arfima import select_arfima
from b3vol.models.garch import fit_garch
from b3vol.models.har import har_design
from b3vol.models.quick_arfima import fit_quick_arfima
from b3vol.models.quick_garch import fit_quick_garch
from b3vol.models.sv.exact import ExactFit, fit_exact, size_interval
from b3vol.models.sv.outliers import Outlier
from b3vol.models.sv.qml import fit_sv, refit
from b3vol.models.sv.residuals import structural_deviations
from b3vol.models.sv.simulate import simulate_sv
from b3vol.models.sv.sweep import Sweep, select_by, try_outliers

RETURNS = np.random.default_rng(1).normal(size=310) * np.repeat([1, 3], 155)
DAILY = pd.DataFrame({"rcov": RETURNS**2})
MISTYPED = {Outlier(5, "io"): 1.0}
CALLS = [
    (lambda: fit_garch(RETURNS, "EGARCH"), "arch, garch, tarch, egarch"),
    (lambda: fit_garch(RETURNS, "gjr"), "arch, garch, tarch, egarch"),
    (lambda: fit_quick_garch(RETURNS, "gjr"), "arch, garch, tarch, egarch"),
    (lambda: har_design(DAILY.rcov, transform="ln"), "none, log, sqrt"),
    (lambda: fit_sv(RETURNS, start="Stationary"), "diffuse, stationary"),
    (lambda: structural_deviations(50, 0.9, 0.1, "exact"), "diffuse, stationary"),
    (lambda: fit_sv(RETURNS, MISTYPED), "AO, IO"),
    (lambda: refit(fit_sv(RETURNS), MISTYPED), "AO, IO"),
    (lambda: simulate_sv(np.random.default_rng(1), 9, 0.9, 0.1, 0, MISTYPED), "AO, IO"),
    (lambda: fit_exact(RETURNS, ExactFit(0, 0.9, 0.2, MISTYPED)), "AO, IO"),
    (lambda: size_interval(RETURNS, ExactFit(0, 0.9, 0.2, {}), Outlier(5, "AO")), "IO"),
    (lambda: fit_sv(RETURNS).score("bic"), "modified BIC, BIC, AIC"),
    (lambda: select_by(Sweep(fit_sv(RETURNS), [], []), "HQ", 20), "modified BIC, BIC, AIC"),
    (lambda: try_outliers(fit_sv(RETURNS), 5, "IO"), "io, ao, both"),
    (lambda: rolling_forecasts(DAILY, "HAR"), "ewma, garch"),
    (lambda: next_forecasts(DAILY, "HAR"), "ewma, garch"),
    (lambda: next_forecasts(DAILY, "har", wild="last"), "yesterday, mean"),
    (lambda: rolling_forecasts(DAILY, "har").variances("last"), "yesterday, mean"),
    (lambda: fewest_days(0.99, "normal"), "student, historical"),
    (
        lambda: tail_risk(np.ones((1, 1)), RETURNS, np.array([300]), tails="t"),
        "student, historical",
    ),
]


@pytest.mark.parametrize(("call", "choices"), CALLS)
def test_an_unknown_name_is_refused_with_the_choices(call, choices):
    with pytest.raises(ValueError, match=f"unknown .*: choose from {choices}"):
        call()


@pytest.mark.parametrize("kind", ["garch", "tarch", "egarch"])
def test_fit_quick_garch_is_fit_garch_with_its_released_names(kind):
    alias, fit = fit_quick_garch(RETURNS, kind), fit_garch(RETURNS, kind)
    expected = {name: fit.parameters.get(f"{name}[1]", 0) for name in ("alpha", "gamma", "beta")}
    assert alias.parameters == {"omega": fit.parameters["omega"], **expected}
    assert (alias.kind, alias.days, alias.bounds) == (kind, 310, fit.bounds)
    np.testing.assert_array_equal(alias.ahead(RETURNS, 3), fit.ahead(RETURNS, 3))
    assert fit_quick_garch(RETURNS, kind, alias).log_likelihood == pytest.approx(fit.log_likelihood)


def test_fit_quick_arfima_is_select_arfima_with_its_released_names():
    series = np.log(RETURNS**2)
    alias, fit = fit_quick_arfima(series), select_arfima(series, 1, 0)
    assert list(alias.peak.point) == [fit.model.d, fit.parameters.get("ar[1]", 0)]
    assert (alias.mean, np.exp(alias.peak.loss)) == pytest.approx((fit.mean, fit.variance))
    np.testing.assert_array_equal(alias.ahead(series, 3), fit.ahead(series, 3))


def test_untamed_is_the_released_name_of_unfiltered():
    found = rolling_forecasts(DAILY, "har")
    assert found.untamed is found.unfiltered


def test_the_help_of_rolling_forecasts_lists_every_model():
    assert [name for name in MODELS if f'"{name}"' not in rolling_forecasts.__doc__] == []
