from datetime import date, timedelta

import numpy as np
import pytest
from support import simulated

from b3vol.data.simulation.market import daily_states
from b3vol.settings.market import Market


def test_the_daily_process_is_calibrated_persistent_and_leveraged():
    days = [date(2000, 1, 1) + timedelta(i) for i in range(60_000)]
    states = list(daily_states(Market(seed=1), "SIM1", days))
    variance = np.array([state.variance for state in states])
    shocks = np.array([state.diffusion for state in states]) / np.sqrt(variance)
    logs = np.log(variance)
    assert variance.mean() == pytest.approx(3e-4, rel=0.08)
    assert np.mean([state.activity for state in states]) == pytest.approx(1, abs=0.03)
    assert np.corrcoef(logs[20:], logs[:-20])[0, 1] > 0.35
    assert np.corrcoef(shocks[:-1], np.diff(logs))[0, 1] < -0.3
    assert np.mean([state.overnight**2 for state in states]) == pytest.approx(0.25 * 3e-4, rel=0.1)


def test_the_day_is_u_shaped_with_heavy_tailed_sizes_and_two_auctions():
    by_hour = np.zeros(7)
    for _, tape in simulated(end="2014-06-10", price=5000, jumps_per_day=0, bad_print_rate=0):
        hour = np.minimum(tape.milliseconds[1:] // 3_600_000 - 10, 6)
        by_hour += np.bincount(hour, np.diff(np.log(tape.cents)) ** 2)
    assert by_hour[0] > by_hour[6] > 1.1 * by_hour[3]
    assert tape.quantities.max() > 50 * np.median(tape.quantities)
    for auction in (tape.milliseconds == 36_000_000, tape.milliseconds > 61_200_000):
        assert auction.sum() > 20 and len(set(tape.cents[auction])) == 1


def test_a_day_depends_on_its_seed_and_ticker_but_not_on_the_end():
    def first(**settings):
        return next(simulated(trades_per_day=100, **settings))[1].cents.tolist()

    assert first() == first(end="2014-07-01")
    assert first() != first(seed=2) and first() != first(ticker="SIM2")


def test_jumps_have_the_given_rate_and_size():
    days = [date(2000, 1, 1) + timedelta(i) for i in range(1000)]
    states = daily_states(Market(seed=1, jumps_per_day=5, jump_size=0.3), "SIM1", days)
    jumps = np.concatenate([state.jumps / np.sqrt(state.variance) for state in states])
    assert (len(jumps), jumps.std()) == pytest.approx((5000, 0.3), rel=0.05)


def test_a_fifth_of_the_prints_change_sides():
    ((_, tape),) = simulated(mean_variance=1e-12, spread_ticks=2, bad_print_rate=0)
    assert np.mean(np.abs(np.diff(tape.cents)) == 2) == pytest.approx(0.2, abs=0.01)
