import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import read, real_file, simulated

from b3vol.cleaning import brownlees_gallo
from b3vol.data.simulation.market import session_trades
from b3vol.data.variants import VARIANTS
from b3vol.stages.clean import flag_outliers, variant_of


def plain_bands(values, k, trimmed):
    k = min(k, len(values) - 1)
    for i in range(len(values)):
        start = min(max(i - k // 2, 0), len(values) - k - 1)
        others = np.delete(values[start : start + k + 1], i - start)
        inner = stats.trimboth(others, 0.1)
        yield inner.mean(), 3 * np.std(inner if trimmed else others, ddof=1) + 0.02


@given(
    st.lists(st.integers(1800, 1812) | st.integers(1, 10**6), min_size=3, max_size=150),
    st.sampled_from([2, 5, 20, 60]),
    st.sampled_from(["untrimmed", "trimmed"]),
)
def test_equals_a_plain_twin(cents, k, deviation):
    values = np.array(cents) / 100
    bands = brownlees_gallo(values, k, deviation=deviation)
    centre, width = np.array(list(plain_bands(values, k, deviation == "trimmed"))).T
    np.testing.assert_allclose(bands.centre, centre, rtol=1e-10)
    np.testing.assert_allclose(bands.half_width, width, rtol=1e-8)
    clear = ~np.isclose(abs(values - centre), width, rtol=1e-7)
    assert np.array_equal(bands.outlier[clear], (abs(values - centre) >= width)[clear])


@pytest.mark.parametrize("level", [0.37, 18.15, 55.01, 1234.56])
def test_a_trade_exactly_on_the_band_is_removed_at_any_price_level(level):
    values = np.full(200, level)
    values[[50, 150]] = round(level + 0.02, 2), round(level + 0.01, 2)
    assert np.flatnonzero(brownlees_gallo(values).outlier).tolist() == [50]


def test_a_flat_or_tiny_series_is_kept():
    assert not brownlees_gallo(np.ones(100), gamma=0).outlier.any()
    assert not brownlees_gallo(np.array([1.0, 99.0])).outlier.any()


def test_finds_the_simulated_bad_prints():
    _, tape = next(simulated(bad_print_rate=5e-4))
    flagged = brownlees_gallo(tape.cents / 100).outlier
    assert tape.bad.sum() > 5
    assert flagged[tape.bad].all()
    assert flagged[~tape.bad].mean() < 1e-3


def test_variants_keep_the_trades_that_their_codes_say():
    day = flag_outliers(session_trades(*next(simulated(trades_per_day=3000))), {})
    times, clean = day["seconds"], ~(day["price_outlier"] | day["quantity_outlier"])
    for variant in VARIANTS:
        treatment, first, last = variant.split("_")
        keep = (clean | (treatment == "c")) & ((times >= 36_900) | (first == "cp15"))
        keep &= (times < 60_300) | (last == "cu15")
        assert np.array_equal(variant_of(day, variant, 15)["seconds"], times[keep])


def test_removes_a_share_of_real_trades_like_the_paper():
    for day in read(real_file("trades/bova11_2.zip"))[0]:
        assert 0.018 < brownlees_gallo(day["quantity"]).outlier.mean() < 0.036
        assert 1 <= brownlees_gallo(day["price"]).outlier.sum() <= 5


def test_an_unknown_deviation_is_refused():
    with pytest.raises(ValueError, match="unknown deviation 'trim': choose from untrimmed, tr"):
        brownlees_gallo(np.ones(2), deviation="trim")
