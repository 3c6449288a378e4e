"""The estimators against the simulator's known variance. Bounds are four standard errors."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import simulated

from b3vol.data.simulation.market import session_trades
from b3vol.errors import NotEstimable
from b3vol.estimators import rcov, rowcov, rrtscov
from b3vol.estimators.catalog import PAPER_MEASURES
from b3vol.estimators.two_scale import rrtscov_terms
from b3vol.sampling import clock_marks
from b3vol.stages.day_prices import day_returns
from b3vol.stages.measures import measure_day, thinness

IDEAL = {"u_shape": 0, "jumps_per_day": 0, "bad_print_rate": 0, "spread_ticks": 0, "price": 5000}


def measured(day, minutes=5):
    step = 60 * minutes
    return measure_day(PAPER_MEASURES, day_returns(day, step), day, too_thin=thinness(day, step))


@cache
def ratios(minutes=1, **changes):
    """Each estimator, and the quadratic variation, over the integrated variance."""
    rows = []
    for state, tape in simulated(start="2014-01-02", end="2014-10-31", **{**IDEAL, **changes}):
        day = session_trades(state, tape)
        row = {name: value for name, (value, _) in measured(day, minutes).items()}
        row["quadratic"] = state.variance + np.sum(state.jumps**2)
        row["every_trade"] = rcov(np.diff(np.log(day["price"])))
        rows.append({name: value / state.variance for name, value in row.items()})
    return pd.DataFrame(rows)


def near(sample, target, bias=0.0):
    return abs(sample.mean() - target) < 4 * sample.sem() + bias


@pytest.mark.parametrize("name", ["rcov", "medrv", "minrv"])
def test_unbiased_without_jumps_or_noise(name):
    assert near(ratios()[name], 1)


def test_rowcov_and_rrtscov_have_only_their_small_known_biases():
    # The closing call's five zero returns shrink rOWCov's scale; rRTSCov loses K / n at the ends.
    assert near(ratios().rowcov, 1, bias=0.01)
    assert near(ratios().rrtscov, 1, bias=300 / 38_000)


@pytest.mark.parametrize(("name", "factor"), [("rcov", 2), ("medrv", 2.96), ("minrv", 3.81)])
def test_precision_is_the_asymptotic_one(name, factor):
    assert ratios()[name].std() == pytest.approx(np.sqrt(factor / 415), rel=4 / np.sqrt(2 * 208))


def test_only_rcov_counts_jumps():
    days = ratios(jumps_per_day=1, jump_size=0.7)
    assert near(days.rcov - days.quadratic, 0)
    assert days.rcov.mean() > 1.3
    for name in ("rowcov", "medrv", "minrv", "rrtscov"):
        assert abs(days[name].mean() - 1) < 0.1 * (days.rcov.mean() - 1), name


def test_rrtscov_sees_through_the_bounce_that_swamps_realized_variance():
    days = ratios(spread_ticks=1, price=18)
    assert days.every_trade.mean() > 5
    assert days.rrtscov.mean() == pytest.approx(1, abs=0.1)


def test_terms_add_up_to_rrtscov():
    day = session_trades(*next(simulated()))
    terms = rrtscov_terms(day["seconds"], day["price"], clock_marks(day.open, day.close, 300))
    assert terms.sum() == pytest.approx(rrtscov(day["seconds"], day["price"]), rel=1e-10)


def test_thin_days_get_a_reason_and_no_number():
    day = session_trades(*next(simulated(trades_per_day=500)))
    measures = measured(day)
    assert measures["rcov"][0] > 0
    assert np.isnan(measures["rrtscov"][0]) and "fewer than the 3000" in measures["rrtscov"][1]
    for value, reason in measured(day.where(slice(3))).values():
        assert np.isnan(value) and reason
    with pytest.raises(NotEstimable, match="scale is zero"):
        rowcov(np.append(np.zeros(50), np.linspace(0.001, 0.002, 34)))
    with pytest.raises(NotEstimable, match="same time"):
        rrtscov(np.zeros(4000), np.ones(4000))
