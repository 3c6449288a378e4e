import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.multitest import multipletests

from b3vol.inference.backtests import backtest
from b3vol.inference.forecasts import qlike
from b3vol.inference.paired import holm, mean_test


def test_the_newey_west_error_is_statsmodels():
    values = lfilter([1], [1, -0.5], np.random.default_rng(1).normal(0.1, size=300))
    options = {"maxlags": 5, "use_correction": True}
    theirs = OLS(values, np.ones(300)).fit(cov_type="HAC", cov_kwds=options, use_t=True)
    ours = mean_test(values)
    assert (ours.error, ours.p_value) == pytest.approx((theirs.bse[0], theirs.pvalues[0]))


def test_four_days_give_a_mean_and_no_p_value():
    test = mean_test(np.array([1.0, 2, 3, 4]))
    assert test.mean == 2.5 and np.isnan(test.p_value)


def test_holm_is_statsmodels_and_ignores_missing_values():
    p_values = np.random.default_rng(2).random(12) ** 4
    adjusted = holm(np.append(np.nan, p_values))
    assert np.isnan(adjusted[0])
    np.testing.assert_allclose(adjusted[1:], multipletests(p_values, method="holm")[1])


def test_kupiec_is_the_binomial_likelihood_ratio():
    returns = np.random.default_rng(3).normal(size=500) * 1.2
    hits = np.sum(returns < stats.norm.ppf(0.05))
    ratio = 2 * (stats.binom.logpmf(hits, 500, hits / 500) - stats.binom.logpmf(hits, 500, 0.05))
    found = backtest(returns, np.ones(500), 0.05)
    assert (found["exceeded"], found["kupiec_p"]) == pytest.approx(
        (hits / 5, stats.chi2.sf(ratio, 1))
    )


@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("column", ["kupiec_p", "independence_p", "christoffersen_p"])
def test_a_true_model_is_rejected_at_the_level(column, two_sided):
    samples = np.random.default_rng(4).normal(size=(400, 2000))
    rejected = [backtest(r, np.ones(2000), 0.05, two_sided)[column] < 0.05 for r in samples]
    assert np.mean(rejected) == pytest.approx(0.05, abs=0.04)


def test_clustered_losses_at_the_right_rate_fail_independence_alone():
    found = backtest(np.repeat([0.0, -9, 0], [200, 20, 180]), np.ones(400), 0.05)
    assert found["kupiec_p"] > 0.99 and found["independence_p"] < 1e-6


def test_qlike_prefers_the_true_variance_under_a_noisy_target():
    target = np.random.default_rng(5).chisquare(3, 50_000) / 3
    assert min((0.8, 0.9, 1, 1.1, 1.2), key=lambda h: qlike(target, h).mean()) == 1
