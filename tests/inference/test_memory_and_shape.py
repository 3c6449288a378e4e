import numpy as np
import pandas as pd
import pytest
from memory_designs import DESIGNS, autoregression, drawn, fractional, net_effects
from scipy import stats

from b3vol.inference.describe import pooled_shape
from b3vol.inference.memory import net_memory
from b3vol.models.long_memory import local_whittle, qu_test


@pytest.fixture(scope="module")
def effects():
    series = [values for design in DESIGNS for values in drawn(design, 631, 100)]
    found = net_effects(series)
    return {design: found[100 * i : 100 * i + 100] for i, design in enumerate(DESIGNS)}


@pytest.mark.parametrize("design", list(DESIGNS)[:6])
def test_short_memory_and_level_shifts_fool_the_plain_d_but_not_the_net_one(effects, design):
    assert np.median([local_whittle(x) for x in drawn(design, 631, 15)]) > 0.98 / 631**0.4
    assert np.mean([effect.lower > 0 for effect in effects[design]]) <= 0.05


def test_true_long_memory_is_found_and_covered(effects):
    assert np.mean([effect.lower > 0 for effect in effects["d 0.4"]]) > 0.7
    assert np.mean([effect.lower <= 0.4 <= effect.upper for effect in effects["d 0.4"]]) > 0.88


def test_copies_of_a_ticker_add_nothing_and_unrelated_ones_do():
    rng = np.random.default_rng(2)
    series = pd.DataFrame({name: fractional(rng, 379, 0.3) for name in "abcd"})
    one, copies = net_memory(series[["a"]]), net_memory(series.assign(b=series.a, c=1.0, d=np.nan))
    pooled = net_memory(series)
    assert one == copies and pooled.upper - pooled.lower < 0.8 * (one.upper - one.lower)
    assert np.isnan(net_memory(series[:59]).estimate)


def test_qu_keeps_its_size_under_long_memory_and_rejects_level_shifts():
    size, power = (
        np.mean([qu_test(x)[1] for x in drawn(design, 631, 150)]) for design in ("d 0.4", "shifts")
    )
    assert 0.005 < size < 0.08 and power > 0.7


def shape(values, power):
    days, tickers = np.divmod(np.arange(values.size), values.shape[1])
    return pooled_shape(*map(pd.Series, (values.ravel(), days, tickers)), power)


def test_the_pooled_shape_is_the_mean_of_scipy_s_and_its_interval_covers():
    rng = np.random.default_rng(3)
    values = rng.gamma(4, size=(200, 3)) * [1, 5, 9]
    assert shape(values, 3).estimate == pytest.approx(stats.skew(values).mean())
    assert shape(values, 4).estimate == pytest.approx(stats.kurtosis(values).mean())
    covered = []
    for _ in range(60):
        common = autoregression(rng, 631, 0.9)[:, None]
        values = common + rng.standard_normal((631, 5))
        covered += [(e := shape(values, power)).lower < 0 < e.upper for power in (3, 4)]
    assert np.mean(covered) > 0.83
