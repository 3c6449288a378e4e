import numpy as np
import pytest

from b3vol.inference.jumps import jump_threshold, lee_mykland, periodic_lee_mykland

# An overnight gap, and then a U.
PATTERN = np.append(5, 1 + 0.8 * np.linspace(-1, 0.5, 27) ** 2)
THRESHOLD = jump_threshold(28, 0.01)


def statistics(returns):
    days, slots = np.divmod(np.arange(returns.size), 28)
    return periodic_lee_mykland(returns.ravel(), days, slots).reshape(-1, 28)


def market(seed, days=631):
    return PATTERN * np.random.default_rng(seed).standard_normal((days, 28))


def test_only_the_corrected_test_keeps_near_its_size_under_an_intraday_pattern():
    markets = [market(seed) for seed in range(20)]
    plain, corrected = (
        np.mean([(np.abs(test(r).reshape(-1, 28)[60:]) > THRESHOLD).any(axis=1) for r in markets])
        for test in (lambda r: lee_mykland(r.ravel()), statistics)
    )
    print(f"days with a false jump: plain {plain:.1%}, corrected {corrected:.1%}")
    assert plain > 0.25 and 0.003 < corrected < 0.025


def test_it_finds_jumps_in_quiet_and_in_busy_slots():
    returns = market(1)
    returns[100::20, 0] += 8 * PATTERN[0]
    returns[110::20, 18] += 8 * PATTERN[18]
    found = np.abs(statistics(returns)) > THRESHOLD
    assert found[100::20, 0].mean() > 0.9 and found[110::20, 18].mean() > 0.9


@pytest.mark.parametrize("day", [60, 81, 82, 150])
def test_no_statistic_sees_a_later_return(day):
    returns, known = market(2, 200), 28 * day + 10
    changed = returns.copy()
    changed.ravel()[known:] = market(3, 200).ravel()[known:][::-1]
    before, after = statistics(returns).ravel(), statistics(changed).ravel()
    np.testing.assert_array_equal(before[:known], after[:known])
    assert np.isnan(before[: 28 * 60]).all() and (before != after)[known:].all()


def test_slots_that_longer_hours_add_are_tested_at_once():
    days, slots = np.divmod(np.arange(28 * 120), 28)
    kept = (days >= 90) | (slots < 20) | (slots > 23)
    found = periodic_lee_mykland(market(4, 120).ravel()[kept], days[kept], slots[kept])
    assert np.isfinite(found[days[kept] >= 60]).all()
