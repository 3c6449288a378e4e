"""Constants and rare branches of the estimators, against their formulas written out plainly."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from b3vol.estimators import jump_tests, noise_robust, periodicity, ranges, rowcov, rrtscov
from b3vol.estimators.catalog import variances
from b3vol.estimators.matrices import algebra, grid, outlyingness, trades
from b3vol.estimators.realized import bipower, rcov, rcov_interval
from b3vol.estimators.two_scale import rrtscov_terms


def noisy_day(count=3000, seed=1):
    rng = np.random.default_rng(seed)
    logs = rng.normal(0, 2e-4, count).cumsum() + rng.normal(0, 3e-4, count)
    return np.linspace(0, 25_200, count), 20 * np.exp(logs)


def plain_subsampled(times, prices, seconds, grids):
    found = []
    for shift in np.arange(1, grids + 1) * seconds / grids:
        marks = [times[0], *np.arange(times[0] + shift, times[-1], seconds), times[-1]]
        found.append(rcov(np.diff(np.log([prices[times <= mark][-1] for mark in marks]))))
    return np.mean(found)


def test_each_subsampled_grid_runs_from_the_first_trade_to_the_last():
    day = noisy_day()
    assert noise_robust.subsampled_rv(*day) == pytest.approx(plain_subsampled(*day, 300, 10))


def test_the_bandwidth_follows_the_published_rule():
    times, prices = noisy_day(21_000)
    # Two minutes hold 100 of these trades.
    noise = np.mean(np.log(prices[100:] / prices[:-100]) ** 2) / 2
    constant = (12**2 / 0.269) ** (1 / 5)
    expected = constant * (noise / plain_subsampled(times, prices, 1200, 20)) ** 0.4 * 21_000**0.6
    assert noise_robust.kernel_bandwidth(times, prices) == np.ceil(expected)


def test_pre_averaging_is_exactly_unbiased_without_noise():
    # It is a quadratic form, so its mean under unit variances is the sum over single unit returns.
    steps = np.exp(np.tri(101, 100, -1).T)
    total = sum(noise_robust.pre_averaged(np.arange(101.0), prices) for prices in steps)
    assert total == pytest.approx(100)


def test_rrtscov_keeps_every_return_if_its_threshold_would_keep_none():
    # Under a steady trend, the threshold is a small share of each squared return.
    times = np.arange(100.0)
    prices = np.exp(1e-3 * times)
    expected = noise_robust.two_scale(times, prices, 5) / stats.chi2.cdf(0.001, 3)
    assert rrtscov(times, prices, 5, eta=0.001) == pytest.approx(expected)


def test_rrtscov_places_each_return_at_its_midpoint():
    times, prices = noisy_day()
    marks = np.linspace(0, 25_200, 8)
    forwards = rrtscov_terms(times, prices, marks, eta=1e6)
    backwards = rrtscov_terms(times, prices[::-1], marks, eta=1e6)
    np.testing.assert_allclose(forwards, backwards[::-1])


def test_the_jump_part_comes_from_the_one_sided_test():
    returns = np.append(np.random.default_rng(2).normal(0, 1e-3, 83), 6e-3)
    one_sided = stats.norm.sf(jump_tests.bns_test(returns)[0])
    jump = rcov(returns) - bipower(returns)
    assert jump_tests.bns_parts(returns, 1.1 * one_sided) == pytest.approx((bipower(returns), jump))
    assert jump_tests.bns_parts(returns, 0.9 * one_sided) == (rcov(returns), 0)


def test_jiang_and_oomens_statistic_is_the_published_one():
    r = np.random.default_rng(3).normal(0, 1e-2, 84)
    products = sum(np.prod(np.abs(r[i : i + 4]) ** 1.5) for i in range(81))
    moment = 2 * integrate.quad(lambda z: z**1.5 * stats.norm.pdf(z), 0, np.inf)[0]
    omega = stats.norm.moment(6) / 9 * 84**3 / moment**4 / (84 - 5) * products
    swap = 2 * np.sum(np.exp(r) - 1 - r)
    z = 84 * bipower(r) / np.sqrt(omega) * (1 - rcov(r) / swap)
    assert jump_tests.jiang_oomen_test(r) == pytest.approx((z, 2 * stats.norm.sf(abs(z))))


def test_the_limits_of_realized_variance():
    factor = np.exp(stats.norm.ppf(0.975) * np.sqrt(2 / 3 / 6))
    assert rcov_interval(np.full(6, 0.01)) == pytest.approx((6e-4 / factor, 6e-4 * factor))


def test_yang_zhang_has_the_published_weight_and_allows_four_missing_days():
    night, day, span = np.random.default_rng(4).random((3, 23))
    weight = 0.34 / (1.34 + 23 / 21)

    def last(missing):
        columns = {"overnight": night, "open": 1.0, "close": np.exp(day), "rogers_satchell": span}
        days = pd.DataFrame(columns)
        days.iloc[: missing + 1] = np.nan
        return ranges.yang_zhang(days).iloc[-1]

    expected = night[5:].var(ddof=1) + weight * day[5:].var(ddof=1) + (1 - weight) * span[5:].mean()
    assert last(4) == pytest.approx(expected) and np.isnan(last(5))


def test_the_limit_of_a_jump_allows_for_the_errors_of_the_level_and_the_pattern():
    freedom = stats.hmean([0.77 * 84, 0.69 * 30]) / 2
    limit = stats.t.isf((1 - 0.99 ** (1 / 84)) / 2, freedom)
    returns = np.append([0.999 * limit, -1.001 * limit], np.ones(82))[None]
    assert np.flatnonzero(periodicity.jumps(returns, np.ones((1, 84)), 30)).tolist() == [1]


@pytest.mark.parametrize(("share", "kept"), [(0.99, True), (1.01, False)])
def test_the_threshold_covariance_cuts_at_its_limit(share, kept):
    # The last return follows a zero, so it leaves bipower variation as it is.
    calm = np.append(np.full(98, 0.01), 0)
    last = share * 3 * np.sqrt(bipower(calm)) / 100**0.49
    found = grid.threshold(np.append(calm, last)[:, None]).item()
    assert found == pytest.approx(rcov(calm) + (last**2 if kept else 0))


def test_the_robust_two_scale_covariance_is_boudt_and_zhangs_multiple_when_nothing_is_cut():
    paths = [noisy_day(seed=5), noisy_day(seed=6)]
    ratio = trades.rrtscov(paths, 30, eta=1e6)[0, 1] / trades.two_scales(paths, 30)[0, 1]
    assert ratio == pytest.approx(1.0415)


def test_a_ticker_that_seldom_moves_does_not_decide_which_returns_are_outliers():
    returns = np.random.default_rng(7).normal(0, 1e-3, (100, 3))
    returns[:60, 2] = 0
    alone = outlyingness.rowcov(returns[:, :2])
    np.testing.assert_allclose(outlyingness.rowcov(returns)[:2, :2], alone)


def test_the_nearest_semidefinite_matrix_drops_the_negative_eigenvalue():
    np.testing.assert_allclose(algebra.nearest_semidefinite(np.array([[1.0, 2], [2, 1]])), 1.5)


def test_unknown_names_are_refused():
    with pytest.raises(ValueError, match="unknown rejection 'HR': choose from hard, soft"):
        rowcov(np.zeros(10), rejection="HR")
    with pytest.raises(ValueError, match="choose from returns, trades"):
        variances("ticks")
