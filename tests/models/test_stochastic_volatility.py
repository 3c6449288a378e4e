import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

from b3vol.errors import NotEstimable
from b3vol.models.sv import NOISE_MEAN, NOISE_VARIANCE
from b3vol.models.sv.exact import (
    ExactFit,
    exact_log_likelihood,
    fit_exact,
    size_interval,
    sweep_exact,
)
from b3vol.models.sv.grid import make_chain, scan
from b3vol.models.sv.intervals import intervals, ruiz_covariance, standard_errors
from b3vol.models.sv.kernel import Problem, cross_products
from b3vol.models.sv.outliers import Outlier, effects
from b3vol.models.sv.qml import fit_sv, log_squares, refit, volatility
from b3vol.models.sv.residuals import (
    auxiliary_residuals,
    lomnicki,
    moving_average_root,
    structural_deviations,
)
from b3vol.models.sv.simulate import simulate_sv
from b3vol.models.sv.sweep import Trial, select, select_by, sweep_all, sweep_once, try_outliers
from benchmarks.statsmodels_sv import StatsmodelsSv


def draw(seed, length=1000, gamma=0.95, deviation=0.3, outliers=None):
    return simulate_sv(np.random.default_rng(seed), length, gamma, deviation, -8, outliers)[0]


@pytest.mark.parametrize("start", ["diffuse", "stationary"])
def test_likelihood_estimates_and_states_equal_statsmodels(start):
    returns = draw(1)
    returns[[40, 41, 42]], returns[500] = np.nan, 0
    fit, model = (
        fit_sv(returns, start=start),
        StatsmodelsSv(log_squares(returns), start == "stationary"),
    )
    theirs, states = model.smooth([fit.gamma, fit.variance]), fit.states()
    assert (fit.convergence, fit.count) == ("strong", 996)
    assert fit.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    best = model.fit(disp=False, return_params=True, optim_complex_step=False)
    assert [fit.gamma, fit.variance] == pytest.approx(best, rel=5e-3)
    assert fit.alpha == pytest.approx(theirs.smoothed_state[0, -1], abs=1e-6)
    for ours, reference in (
        (states.smoothed, theirs.smoothed_state.sum(0)),
        (states.filtered, theirs.filtered_state.sum(0)),
        (states.predicted, theirs.predicted_state.sum(0)[:-1]),
        (states.structural[1:], theirs.smoothed_state_disturbance[0, :-1]),
        (np.nan_to_num(states.irregular), theirs.smoothed_measurement_disturbance[0]),
    ):
        np.testing.assert_allclose(ours, reference, atol=1e-4)
    ahead = theirs.get_forecast(5)
    expected = np.exp(
        ahead.predicted_mean - NOISE_MEAN + (ahead.var_pred_mean - NOISE_VARIANCE) / 2
    )
    np.testing.assert_allclose(fit.forecasts(returns, 5)[-5:], expected, rtol=1e-5)


def test_outlier_sizes_maximise_statsmodels_likelihood():
    planted = {Outlier(300, "IO"): 3.0, Outlier(300, "AO"): 4.0, Outlier(310, "AO"): 5.0}
    fit = fit_sv(returns := draw(2, outliers=planted), planted)

    def likelihood(sizes):
        y = log_squares(returns) - sum(
            effects(sizes, kind, fit.gamma, 1000) for kind in ("AO", "IO")
        )
        return StatsmodelsSv(y).loglike([fit.gamma, fit.variance])

    assert likelihood(fit.sizes) == pytest.approx(fit.log_likelihood, abs=1e-6)
    for outlier, size in fit.sizes.items():
        assert all(
            likelihood({**fit.sizes, outlier: size + step}) < fit.log_likelihood
            for step in (-0.01, 0.01)
        )


def test_estimates_centre_on_the_truth_with_ruizs_covariance():
    fits = [fit_sv(draw(seed, 10_000, 0.9, 0.5)) for seed in range(300)]
    estimates = np.array([(fit.gamma, fit.variance) for fit in fits])
    assert estimates.mean(0) == pytest.approx([0.9, 0.25], abs=0.008)
    np.testing.assert_allclose(10_000 * np.cov(estimates.T), ruiz_covariance(0.9, 0.25), rtol=0.25)


def test_boundaries_and_failures():
    fits = [fit_sv(draw(seed, 300, 0.98, 0.05), guess=(0.98, 0.01)) for seed in range(40)]
    assert {fit.gamma for fit in fits if fit.psi == 20} == {1}
    assert {fit.variance for fit in fits if fit.omega == -10} == {0}
    assert fit_sv(draw(1), iterations=1).convergence == "none"
    for returns, reason in ((draw(1, 20), "too short"), (np.zeros(200), "constant")):
        with pytest.raises(NotEstimable, match=reason):
            fit_sv(returns)


def test_units_move_only_alpha():
    small, large = fit_sv(draw(3)), fit_sv(100 * draw(3))
    assert (large.gamma, large.variance) == pytest.approx((small.gamma, small.variance), rel=1e-4)
    assert large.alpha - small.alpha == pytest.approx(2 * np.log(100), abs=1e-4)


def test_residuals_follow_the_theory():
    fit = fit_sv(returns := draw(4, 50_000, 0.98, 0.12))
    residuals = auxiliary_residuals(fit.states(), returns)
    lagged = np.corrcoef(residuals.structural[1:], residuals.structural[:-1])[0, 1]
    assert lagged == pytest.approx(moving_average_root(fit.gamma, fit.variance), abs=0.005)
    assert stats.kstest(residuals.irregular, "norm").statistic < 0.01


def test_lomnickis_statistics_are_standard_normal_for_a_normal_autoregression():
    rng = np.random.default_rng(5)
    series = (np.log(simulate_sv(rng, 5000, 0.7, 1)[1]) for _ in range(500))
    scores = np.array([[shape["S"], shape["K"]] for shape in (lomnicki(x, 0.7) for x in series)])
    assert scores.std(0) == pytest.approx([1, 1], abs=0.12)


def test_neighbouring_dates_share_one_io():
    def trial(time, model, surplus):
        return Trial(time, model, (Outlier(time, model.upper()),), 9, surplus, surplus > 0)

    trials = [
        trial(10, "io", 1),
        trial(12, "io", 2),
        trial(14, "ao", 1),
        trial(40, "io", 1),
        trial(90, "io", -1),
    ]
    assert select(trials, 20) == [(12, "IO"), (14, "AO"), (40, "IO")]


def test_both_procedures_find_large_outliers():
    returns = draw(6, 1000, 0.98, 0.12, {Outlier(250, "AO"): 6.5, Outlier(500, "IO"): 5.0})
    sweeps = sweep_all(fit_sv(returns), returns)
    assert sweeps[-1].found == [] and sweeps[-1].fit.bic > sweeps[0].fit.bic
    for found in (sweeps[-1].fit.sizes, sweep_exact(returns).final.sizes):
        assert (250, "AO") in found
        (size,) = (
            size for (time, kind), size in found.items() if kind == "IO" and abs(time - 500) <= 3
        )
        assert size == pytest.approx(5, abs=1.5)


def test_the_grid_filter_equals_a_particle_filter():
    returns, rng = draw(7, 150), np.random.default_rng(8)
    returns[[20, 60]] = np.nan, 0
    h, total = rng.normal(0, 0.3 / np.sqrt(1 - 0.95**2), 100_000), 0.0
    for value in returns:
        if not np.isnan(value):
            weights = stats.norm.logpdf(value, scale=np.exp((h - 8) / 2))
            total += logsumexp(weights) - np.log(len(h))
            h = rng.choice(h, len(h), p=np.exp(weights - logsumexp(weights)))
        h = 0.95 * h + rng.normal(0, 0.3, len(h))
    assert exact_log_likelihood(returns, ExactFit(-8, 0.95, 0.3, {})) == pytest.approx(
        total, abs=0.1
    )


def test_the_scans_io_gain_is_a_ratio_of_exact_likelihoods():
    returns, model = draw(9, 400, outliers={Outlier(200, "IO"): 4.0}), ExactFit(-8, 0.95, 0.3, {})
    *_, gain, size, _h = scan(model.squares(returns), make_chain(0.95, 0.3, 6.0, 1))
    moved = ExactFit(-8, 0.95, 0.3, {Outlier(200, "IO"): size[200]})
    ratio = exact_log_likelihood(returns, moved) - exact_log_likelihood(returns, model)
    assert gain[200] == pytest.approx(ratio, abs=1e-3) and ratio > 3


def test_the_exact_fit_recovers_the_truth_and_its_ao_p_values_are_uniform():
    fit = fit_exact(returns := draw(10, 10_000))
    assert (fit.level, fit.gamma, fit.deviation) == pytest.approx((-8, 0.95, 0.3), rel=0.06)
    tail = scan(fit.squares(returns), make_chain(fit.gamma, fit.deviation, 6.0, 1))[0]
    assert stats.kstest(tail, "uniform").pvalue > 0.01


def test_another_noise_variance_gives_statsmodels_likelihood_and_is_kept():
    fit = fit_sv(returns := draw(1), noise=4.0)
    model = StatsmodelsSv(log_squares(returns))
    model["obs_cov", 0, 0] = 4.0
    theirs = model.smooth([fit.gamma, fit.variance])
    assert fit.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    np.testing.assert_allclose(fit.states().smoothed, theirs.smoothed_state.sum(0), atol=1e-4)
    assert refit(fit, []).log_likelihood == pytest.approx(fit.log_likelihood)
    assert fit_sv(returns).noise == np.pi**2 / 2
    with pytest.raises(ValueError, match="positive variance"):
        fit_sv(returns, noise=0)


@pytest.mark.parametrize("start", ["diffuse", "stationary"])
def test_each_dates_deviation_equals_statsmodels(start):
    model = StatsmodelsSv(log_squares(draw(1, 150)), start == "stationary")
    left = model.smooth([0.95, 0.09]).smoothed_state_disturbance_cov[0, 0, :-1]
    ours = structural_deviations(150, 0.95, 0.09, start)
    np.testing.assert_allclose(ours[1:] ** 2, 0.09 - left, atol=1e-6)


def test_gammas_error_follows_its_spread_when_ios_decay():
    planted = {Outlier(time, "IO"): 6.0 for time in range(200, 3000, 400)}
    fits = [
        fit_sv(draw(seed, 3000, 0.97, 0.15, planted), planted, guess=(0.97, 0.02))
        for seed in range(200)
    ]
    spread = np.std([fit.gamma for fit in fits])
    assert np.median([standard_errors(fit)[0] for fit in fits]) == pytest.approx(spread, rel=0.2)
    assert np.sqrt(ruiz_covariance(0.97, 0.15**2)[0, 0] / 3000) > 2 * spread


def test_the_criteria_price_the_same_trials_differently():
    returns = draw(6, 1000, 0.98, 0.12, {Outlier(250, "AO"): 5.0})
    sweep = sweep_once(fit := fit_sv(returns), returns)
    assert select_by(sweep, "modified BIC", 20) == sweep.found and (250, "AO") in sweep.found
    assert (250, "AO") not in select_by(sweep, "BIC", 20)
    assert len(select_by(sweep, "AIC", 20)) > len(sweep.found) + 5
    other = refit(fit, [Outlier(250, "AO")])
    assert other.score("AIC") == pytest.approx(other.log_likelihood - 3)
    assert other.score("BIC") == pytest.approx(other.log_likelihood - 1.5 * np.log(1000))


def test_n_is_chi_square_for_normal_noise():
    values = np.random.default_rng(11).standard_normal(500)
    assert lomnicki(values)["N"] == pytest.approx(stats.jarque_bera(values).statistic)


def dense_log_likelihood(returns, gamma, deviation):
    """A finer and wider grid, on which every point reaches every other."""
    h = np.arange(-6, 14, step := deviation / 2)
    moves = stats.norm.pdf(h, gamma * h[:, None], deviation) * step
    state, total = stats.norm.pdf(h, 0, deviation / np.sqrt(1 - gamma**2)) * step, 0.0
    for density in stats.norm.pdf(returns[:, None], scale=np.exp((h - 8) / 2)):
        total += np.log(state @ density)
        state = (state * density / (state @ density)) @ moves
    return total


@pytest.mark.parametrize(("gamma", "deviation"), [(0.98, 0.12), (0.9, 0.3)])
@pytest.mark.parametrize(("deviations", "io"), [(1, 0), (20, 0), (60, 0), (300, 0), (1, 8)])
def test_the_grid_filter_follows_a_huge_return(gamma, deviation, deviations, io):
    rng = np.random.default_rng(12)
    returns, truth = simulate_sv(rng, 120, gamma, deviation, -8, {Outlier(60, "IO"): io})
    returns[60] = deviations * truth[60]
    assert exact_log_likelihood(returns, ExactFit(-8, gamma, deviation, {})) == pytest.approx(
        dense_log_likelihood(returns, gamma, deviation), abs=5e-3
    )


def test_a_huge_return_is_found_and_an_absurd_one_refused():
    returns, truth = simulate_sv(np.random.default_rng(13), 1000, 0.98, 0.12, -8)
    returns[150] = 60 * truth[150]
    assert list(sweep_exact(returns).final.sizes) == [(150, "AO")]
    returns[150] *= 1e4
    with pytest.raises(NotEstimable, match="too large"):
        exact_log_likelihood(returns, ExactFit(-8, 0.98, 0.12, {}))


def test_the_strongest_ios_interval_holds_the_truth():
    for size in (0.0, 4.0):
        found = sweep_exact(returns := draw(14, 400, 0.98, 0.12, {Outlier(200, "IO"): size}))
        _, lower, upper = size_interval(returns, found.final, found.strongest_io)
        assert lower < size < upper and (lower > 0) == (size > 0)


@pytest.mark.parametrize("gamma", [0.97, -0.3])
def test_the_filters_products_equal_those_of_the_full_covariance_matrix(gamma):
    """With outliers on one day, on neighbouring days, beside a gap, and at both ends."""
    days = np.arange(150)
    y = np.where(np.isin(days, [5, 6, 100]), np.nan, np.random.default_rng(1).normal(-9, 2, 150))
    times = np.array([0, 3, 3, 4, 7, 99, 120, 120, 122, 149])
    lasting = np.array([0, 0, 1, 1, 0, 1, 0, 1, 1, 0], dtype=bool)
    since = days[:, None] - times
    outliers = np.where(lasting, (since >= 0) * gamma ** np.abs(since), since == 0)
    seen = ~np.isnan(y)
    design = np.column_stack([np.ones(150), outliers, y])[seen]
    lags = np.abs(days[seen, None] - days[seen])
    covariance = 0.05 / (1 - gamma**2) * gamma**lags + 4.9 * np.eye(147)
    products, log_determinant, count = cross_products(
        Problem(y, times, lasting, True, 4.9), gamma, 0.05
    )
    np.testing.assert_allclose(products, design.T @ np.linalg.solve(covariance, design), atol=1e-9)
    assert (log_determinant, count) == pytest.approx((np.linalg.slogdet(covariance)[1], 147))


def test_intervals_are_normal_in_psi_and_omega():
    fit = fit_sv(draw(1))
    found, z = intervals(fit, 0.9), stats.norm.ppf(0.95)
    gamma_error, variance_error = np.sqrt(np.diag(ruiz_covariance(fit.gamma, fit.variance)) / 1000)

    def psi(gamma):
        return gamma / np.sqrt(1 - gamma**2)

    slope, sides = (psi(fit.gamma + 1e-7) - psi(fit.gamma)) / 1e-7, np.array([-z, z])
    np.testing.assert_allclose(
        psi(np.array(found["gamma"])), fit.psi + sides * slope * gamma_error, rtol=1e-4
    )
    np.testing.assert_allclose(
        found["variance"], fit.variance * np.exp(sides * variance_error / fit.variance)
    )


def test_the_states_include_an_io_and_give_the_true_volatility():
    planted = {Outlier(500, "IO"): 6.0}
    returns, truth = simulate_sv(np.random.default_rng(2), 2000, 0.95, 0.15, -8, planted)
    states = fit_sv(returns, planted).states()
    for signal in (states.predicted, states.filtered, states.smoothed):
        errors = np.log(volatility(signal) / truth)
        assert abs(errors[100:].mean()) < 0.06 and abs(errors[500:510].mean()) < 0.6


def test_an_ao_has_the_size_that_was_asked_for():
    rng = np.random.default_rng(1)
    returns, truth = simulate_sv(rng, 9, 0.9, 0.3, outliers={Outlier(4, "AO"): 5.0})
    mean_log_square = stats.chi2(1).expect(np.log)
    assert np.log((returns[4] / truth[4]) ** 2) - mean_log_square == pytest.approx(5)


def test_a_return_that_is_unusually_small_is_no_outlier():
    returns = draw(1)
    returns[300] = 1e-9
    trial = try_outliers(fit_sv(returns), 300, "ao")
    assert trial.surplus > 10 and not trial.positive


def test_the_exact_sweep_shares_its_level_among_two_tests_a_day():
    returns = np.random.default_rng(1).normal(size=300)
    returns[100] = 4.5
    (found,) = sweep_exact(returns, 0.99, most=1).found
    assert sweep_exact(returns, 1.05 * 600 * found.p_value).found == [found]
    assert sweep_exact(returns, 0.95 * 600 * found.p_value).found == []


def test_a_sizes_limits_lie_at_bonferronis_likelihood_ratio():
    io = Outlier(200, "IO")
    returns = draw(14, 400, 0.98, 0.12, {io: 4.0})
    best, lower, upper = (
        exact_log_likelihood(returns, ExactFit(-8, 0.98, 0.12, {io: size}))
        for size in size_interval(returns, ExactFit(-8, 0.98, 0.12, {}), io)
    )
    ratio = stats.chi2(1).isf(0.05 / 400) / 2
    assert (best - lower, best - upper) == pytest.approx((ratio, ratio), abs=0.01)


def test_lomnickis_errors_sum_the_powers_of_the_autocorrelations():
    values = np.random.default_rng(1).exponential(size=400)
    found, correlations = lomnicki(values, 0.8), 0.8 ** np.abs(np.arange(-200, 201))
    assert found["S"] == pytest.approx(stats.skew(values) / np.sqrt(6 * sum(correlations**3) / 400))
    error = np.sqrt(24 * sum(correlations**4) / 400)
    assert found["K"] == pytest.approx(stats.kurtosis(values) / error)
