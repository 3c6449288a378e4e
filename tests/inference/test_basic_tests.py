import numpy as np
import pytest
from arch.bootstrap import CircularBlockBootstrap
from scipy import stats

from b3vol.errors import NotEstimable
from b3vol.inference.bootstrap import block_sum_draws, percentile_interval, two_sample_draws
from b3vol.inference.classical import f_test, goodness_of_fit, independence
from b3vol.inference.describe import moments


def test_two_sample_interval_equals_scipys_within_monte_carlo_error():
    rng = np.random.default_rng(1)
    left, right = rng.gamma(2, size=(2, 12))
    ours = percentile_interval(two_sample_draws(left, right, 10_000, rng), 0.95)
    theirs = stats.bootstrap(
        (left, right),
        lambda a, b, axis: a.mean(axis) - b.mean(axis),
        n_resamples=200_000,
        method="percentile",
        rng=rng,
    ).confidence_interval
    assert (ours.lower, ours.upper) == pytest.approx(tuple(theirs), abs=4 * ours.error)


def test_stated_monte_carlo_error_is_the_limits_real_spread():
    rng = np.random.default_rng(2)
    intervals = [percentile_interval(rng.normal(size=10_000), 0.95) for _ in range(200)]
    assert np.mean([i.error for i in intervals]) == pytest.approx(
        np.std([i.upper for i in intervals]), rel=0.3
    )


def test_block_draws_are_distributed_as_archs():
    rng = np.random.default_rng(3)
    terms = np.convolve(rng.normal(size=87), np.ones(4), "valid") ** 2
    theirs = CircularBlockBootstrap(5, terms, seed=4).apply(np.sum, 5000).ravel()
    assert stats.ks_2samp(block_sum_draws(terms, 5, 5000, rng), theirs).pvalue > 0.001


@pytest.mark.parametrize(
    ("alternative", "size"), [("two-sided", 0.05), ("greater", 0.05), ("larger-over-smaller", 0.1)]
)
def test_f_test_has_its_size_on_independent_normal_samples(alternative, size):
    rng = np.random.default_rng(5)
    top, bottom = (rng.normal(size=(20_000, n)).var(axis=1, ddof=1) for n in (8, 30))
    assert np.mean(f_test(top, 8, bottom, 30, alternative) < 0.05) == pytest.approx(size, abs=0.008)


def test_independence_equals_scipy_and_ignores_empty_lines():
    counts = np.array([[12, 5, 9], [3, 14, 8]])
    ours, theirs = independence(np.pad(counts, 1)), stats.chi2_contingency(counts, correction=False)
    assert (ours.statistic, ours.p_value, ours.degrees) == pytest.approx(theirs[:3])
    with pytest.raises(NotEstimable):
        goodness_of_fit([1, 2], [0, 2], 1)


def test_moments_equal_scipy():
    values = np.random.default_rng(6).lognormal(size=99)
    expected = [values.mean(), stats.tstd(values), stats.skew(values), stats.kurtosis(values)]
    assert list(moments(values, excess=True).values()) == pytest.approx(expected)
