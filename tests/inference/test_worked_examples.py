"""Constants and rare branches of the tests and intervals, against scipy or examples by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from b3vol.inference.backtests import coverage_tests
from b3vol.inference.bootstrap import percentile_interval
from b3vol.inference.classical import f_test, independence
from b3vol.inference.describe import pooled_shape
from b3vol.inference.effects import Effect, from_influence
from b3vol.inference.forecasts import coverage, loss_change
from b3vol.inference.jumps import jump_threshold
from b3vol.inference.nested import clark_west


def test_kupiecs_test_of_exceedances_is_the_binomial_likelihood_ratio():
    ratio = 2 * (stats.binom.logpmf(10, 100, 0.1) - stats.binom.logpmf(10, 100, 0.05))
    kupiec, _ = coverage_tests(np.arange(100) % 10 == 0, 0.05)
    assert kupiec == pytest.approx(stats.chi2.sf(ratio, 1))


def test_the_bootstrap_p_value_is_two_sided_and_counts_the_sample_itself():
    # Four of the 99 draws are below zero.
    assert percentile_interval(np.arange(99) - 3.5, 0.95).p_value == pytest.approx(2 * 5 / 100)


def test_the_smallest_expected_count_is_scipys():
    counts = np.array([[12, 5, 9], [3, 14, 18]])
    expected = stats.contingency.expected_freq(counts).min()
    assert independence(counts).smallest_expected == pytest.approx(expected)


@pytest.mark.parametrize(("power", "shape"), [(3, stats.skew), (4, stats.kurtosis)])
def test_the_interval_of_a_shape_is_the_jackknifes(power, shape):
    values, days = np.random.default_rng(1).beta(2, 6, 2000), np.arange(2000)
    without_each = shape(np.array([np.delete(values, day) for day in days]), axis=1)
    expected = from_influence(shape(values), shape(values) - without_each, days)
    found = pooled_shape(pd.Series(values), pd.Series(days), pd.Series(["A"] * 2000), power)
    assert found.upper - found.lower == pytest.approx(expected.upper - expected.lower, rel=0.03)


def test_an_effect_changes_its_units():
    assert Effect(2, 1, 4, 9).scaled(-10, 1) == Effect(-19, -39, -9, 9)
    change = Effect(*np.log([1.5, 0.5, 2]), 9).as_percent_of_log()
    assert (change.estimate, change.lower, change.upper) == pytest.approx((50, -50, 100))


def test_losses_at_22_days_are_compared_in_runs_of_five():
    ours, theirs = np.random.default_rng(2).exponential(size=(2, 200))
    found = loss_change(ours, theirs, np.arange(200), 22)
    runs = loss_change(ours.reshape(40, 5).sum(1), theirs.reshape(40, 5).sum(1), np.arange(40))
    assert found.estimate == pytest.approx(100 * (ours.sum() / theirs.sum() - 1))
    assert (found.lower, found.upper, found.days) == pytest.approx((runs.lower, runs.upper, 200))


def test_coverage_counts_each_side_on_its_own():
    assert coverage([-2, -2, 1.9, 2], np.ones(4)) == {"upper": 75, "lower": 50}


def test_the_jump_threshold_nears_the_exact_quantile_of_the_largest_normal():
    exact = stats.norm.isf((1 - 0.5 ** (1 / 1e6)) / 2)
    assert jump_threshold(1e6, 0.5) == pytest.approx(exact, abs=0.02)


def test_clark_west_does_not_reject_for_a_regressor_of_the_wrong_sign():
    signal, noise = np.random.default_rng(3).normal(size=(2, 380))
    t, p_value = clark_west(0.1 * signal + noise, np.zeros(380), -signal, np.arange(380))
    assert t < 0 and p_value == pytest.approx(stats.t.sf(t, 20))


@pytest.mark.parametrize("ratio", [0.4, 2.5])
def test_each_alternative_of_the_f_test_takes_its_own_tail(ratio):
    upper = stats.f.sf(ratio, 7, 29)
    nearer = min(upper, 1 - upper)
    found = [f_test(ratio, 8, 1, 30, a) for a in ("greater", "larger-over-smaller", "two-sided")]
    assert found == pytest.approx([upper, nearer, 2 * nearer])


def test_unknown_choices_are_refused():
    with pytest.raises(ValueError, match="choose from two-sided, greater, larger-over-smaller"):
        f_test(2, 8, 1, 30, "less")
    with pytest.raises(ValueError, match="choose from 3, 4"):
        pooled_shape(*[pd.Series(range(9))] * 3, 2)
