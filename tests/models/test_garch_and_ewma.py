import numpy as np
import pandas as pd
import pytest
from arch import arch_model

from b3vol.errors import NotEstimable
from b3vol.models.ewma import EwmaFit, fit_ewma
from b3vol.models.garch import fit_garch

TRUTHS = {
    "arch": (0.6, 0.4),
    "garch": (0.05, 0.1, 0.85),
    "tarch": (0.05, 0.04, 0.12, 0.85),
    "egarch": (0.0, 0.2, -0.1, 0.95),
}


def simulate(kind, n, seed=1):
    """The paper's recursions, written out."""
    omega, alpha, *rest = TRUTHS[kind]
    gamma, beta = [0.0, 0.0, *rest][-2:]
    variance, variances, returns = 1.0, [], []
    for shock in np.random.default_rng(seed).standard_normal(n):
        variances.append(variance)
        returns.append(r := shock * np.sqrt(variance))
        if kind == "egarch":
            variance = np.exp(
                omega
                + alpha * (abs(shock) - np.sqrt(2 / np.pi))
                + gamma * shock
                + beta * np.log(variance)
            )
        else:
            variance = omega + (alpha + gamma * (r < 0)) * r**2 + beta * variance
    return 0.01 * np.array(returns), 1e-4 * np.array(variances)


@pytest.mark.parametrize("kind", TRUTHS)
def test_recovers_the_true_parameters_and_variances(kind):
    returns, variances = simulate(kind, 20_000)
    fit = fit_garch(returns, kind)
    assert list(fit.parameters.values())[1:] == pytest.approx(TRUTHS[kind][1:], abs=0.035)
    assert np.mean(np.abs(fit.forecasts(returns) / variances - 1)) < 0.04


def test_forecasts_equal_archs_own():
    returns, _ = simulate("tarch", 1500)
    theirs = (
        arch_model(100 * returns, mean="Zero", o=1)
        .fit(last_obs=1200, disp="off")
        .forecast(start=1199)
    )
    ours = fit_garch(returns[:1200], "tarch").forecasts(returns)[1200:]
    np.testing.assert_allclose(1e4 * ours, theirs.variance.to_numpy()[:-1, 0], rtol=2e-3)


def test_higher_orders_follow_the_papers_letters():
    assert list(fit_garch(simulate("garch", 900)[0], p=2, q=1).parameters) == [
        "omega",
        "alpha[1]",
        "beta[1]",
        "beta[2]",
    ]


@pytest.mark.parametrize(
    ("returns", "options", "reason"),
    [
        (np.arange(10.0), {}, "too short"),
        (np.full(99, 0.01), {}, "constant"),
        (simulate("garch", 500)[0], {"iterations": 1}, "did not converge"),
    ],
)
def test_failures_have_reasons(returns, options, reason):
    with pytest.raises(NotEstimable, match=reason):
        fit_garch(returns, **options)


def test_ewma_equals_pandas():
    returns, _ = simulate("garch", 300)
    squares = pd.Series([np.mean(returns**2), *returns[:-1] ** 2])
    np.testing.assert_allclose(
        fit_ewma(returns).forecasts(returns), squares.ewm(alpha=0.06, adjust=False).mean()
    )
    with pytest.raises(NotEstimable, match="negative"):
        EwmaFit(0.94, -1.0).forecasts(returns)


def test_the_fitted_decay_recovers_the_truth():
    rng, decays = np.random.default_rng(2), []
    for _ in range(30):
        shocks = rng.standard_normal(1500)
        variances = np.append(1, np.cumprod(0.96 + 0.04 * shocks[:-1] ** 2))
        decays.append(fit_ewma(shocks * np.sqrt(variances), None).decay)
    assert np.median(decays) == pytest.approx(0.96, abs=0.012)


def test_rounding_does_not_move_an_egarch_fit_to_a_short_calm_series():
    rng = np.random.default_rng(7)
    for returns in rng.normal(size=(8, 300)):
        nudged = returns * (1 + 1e-14 * rng.normal(size=300))
        forecasts = (fit_garch(r, "egarch").forecasts(returns) for r in (returns, nudged))
        np.testing.assert_allclose(*forecasts, rtol=1e-4)
