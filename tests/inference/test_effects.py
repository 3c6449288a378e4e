import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import binomtest

from b3vol.inference.effects import pooled_mean, pooled_ratio, rate


def panel(rng, days, tickers=5, root=0.5):
    """Skewed rows of mean one, which persist from day to day and move together."""
    common = lfilter([np.sqrt(1 - root**2)], [1, -root], rng.standard_normal(days + 30))[30:]
    logs = 0.5 * (0.8 * common + 0.6 * rng.standard_normal((tickers, days)))
    return np.exp(logs - 0.125).ravel(), np.tile(np.arange(days), tickers)


@pytest.mark.parametrize("days", [116, 631])
def test_intervals_cover_where_independent_errors_would_not(days):
    rng, ours, naive = np.random.default_rng(days), [], []
    for _ in range(300):
        values, day = panel(rng, days)
        effect = pooled_mean(values, day)
        ours.append(effect.lower < 1 < effect.upper)
        naive.append(abs(values.mean() - 1) < 1.96 * values.std() / np.sqrt(len(values)))
    assert 0.91 <= np.mean(ours) <= 0.98 and np.mean(naive) < 0.7


def test_copies_of_a_ticker_add_nothing():
    values, days = panel(np.random.default_rng(1), 200, 1)
    one, five = pooled_mean(values, days), pooled_mean(np.tile(values, 5), np.tile(days, 5))
    assert vars(five) == pytest.approx(vars(one))


def test_a_ratios_interval_covers_and_each_ticker_counts_alike():
    rng, covered = np.random.default_rng(2), []
    for _ in range(200):
        (level, days), (noise, _) = panel(rng, 300, 2), panel(rng, 300, 2)
        tickers = np.repeat([0, 1], 300)
        level *= 1 + 99 * tickers
        effect = pooled_ratio(level * noise * (1 + tickers), level, days, tickers)
        covered.append(effect.lower < 1.5 < effect.upper)
    assert 0.9 <= np.mean(covered) <= 0.99


def test_missing_rows_are_left_out_and_nothing_gives_nan():
    assert pooled_mean([1, np.nan, 3], [1, 2, 3]).estimate == 2
    assert np.isnan(pooled_mean([], []).estimate) and np.isnan(pooled_mean([1], [1]).lower)


@pytest.mark.parametrize("count", [0, 7, 40])
def test_a_rate_has_the_exact_interval(count):
    effect = rate(count, 40)
    assert (effect.lower, effect.upper) == pytest.approx(binomtest(count, 40).proportion_ci())
