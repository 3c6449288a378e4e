import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from b3vol.sampling import RULES, SCHEMES, aggregate, clock_marks, previous_tick


def test_the_worked_example_of_araujo2017():
    times = 37_800 + np.array([-1.418656, -0.736974, 0.997018, 1.000080])
    prices, sizes = np.array([18.15, 18.16, 18.15, 18.15]), np.array([200.0, 100, 100, 1400])
    marks = clock_marks(36_000, 61_200, 300)
    interval, minute = (aggregate(times, prices, sizes, marks, scheme) for scheme in SCHEMES)
    assert marks[6] == 37_800
    assert {rule: interval.prices[rule][6] for rule in RULES} == pytest.approx(
        {
            "last": 18.16,
            "vol": (18.15 * 200 + 18.16 * 100) / 300,
            "logvol": (18.15 * np.log(200) + 18.16 * np.log(100)) / np.log(20_000),
            "mean": 18.155,
            "med": 18.155,
            "maxvol": 18.15,
        },
        rel=1e-14,
    )
    assert {minute.prices[rule][6] for rule in RULES} == {18.15}


@given(
    st.lists(st.tuples(st.integers(0, 900), st.integers(100, 110), st.integers(2, 9)), min_size=1),
    st.sampled_from([20, 60, 170, 300]),
    st.sampled_from(SCHEMES),
)
def test_equals_a_plain_twin(trades, step, scheme):
    times, prices, sizes = np.array(sorted(trades, key=lambda trade: trade[0]), dtype=float).T
    marks = clock_marks(0, 900, step)
    grid = aggregate(times, prices, sizes, marks, scheme)
    for i, mark in enumerate(marks):
        if scheme == "minute":
            inside = (times >= mark) & (times < min([mark + 60, *marks[i + 1 : i + 2]]))
        else:
            inside = (times >= marks[i - 1]) & ((times < mark) | (mark == 900)) & (i > 0)
        p, q = prices[inside], sizes[inside]
        if len(p):
            means = [np.average(p, weights=w) for w in (q, np.log(q), None)]
            expected = [p[-1], *means, np.median(p), p[np.argmax(q)]]
        else:
            expected = [[prices[0], *prices[times < mark]][-1]] * 6
        assert [grid.prices[rule][i] for rule in RULES] == pytest.approx(expected, rel=1e-12)
        assert grid.trades[i] == len(p)


def test_single_shares_have_no_log_weight_and_fall_back_to_the_mean():
    grid = aggregate(np.array([1.0, 2]), np.array([10.0, 12]), np.ones(2), np.array([0.0, 60]))
    assert grid.prices["logvol"][1] == 11


def test_previous_tick_opens_with_the_first_trade_and_includes_the_mark():
    times, prices = np.array([0.0, 0, 60, 61]), np.array([1.0, 2, 3, 4])
    assert previous_tick(times, prices, clock_marks(0, 150, 60)).tolist() == [1, 3, 4, 4]


@pytest.mark.parametrize("decimals", [0, 2, 12])
def test_the_median_is_numpys_for_ties_even_counts_and_continuous_prices(decimals):
    rng = np.random.default_rng(decimals)
    for count in [*range(1, 40), 1000, 1001]:
        prices = np.round(1 + np.exp(2 * rng.standard_normal(count)), decimals)
        grid = aggregate(np.arange(float(count)), prices, np.ones(count), np.array([0.0, count]))
        assert grid.prices["med"][1] == np.median(prices)


def test_an_unknown_scheme_is_refused():
    with pytest.raises(ValueError, match="unknown scheme 'hour': choose from interval, minute"):
        aggregate(np.ones(1), np.ones(1), np.ones(1), np.array([0.0, 60]), "hour")
