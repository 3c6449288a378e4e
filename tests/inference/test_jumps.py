import numpy as np
import pytest
from support import r_arguments, r_input, r_values

from b3vol.estimators.realized import bipower
from b3vol.inference.jumps import jump_threshold, lee_mykland
from b3vol.inference.normality import normality


def returns_of(days, seed):
    rng = np.random.default_rng(seed)
    slow = np.exp(0.5 * np.sin(np.arange(28 * days) / 1500))
    return rng.standard_normal(28 * days) * slow, slow


@pytest.mark.parametrize("level", [0.01, 0.05])
def test_lee_mykland_has_about_its_size(level):
    flagged = np.abs(lee_mykland(returns_of(20_000, 1)[0])) > jump_threshold(28, level)
    # The Gumbel limit is conservative at 28 returns a day; the estimated scale works against that.
    assert 0.3 * level < flagged.reshape(-1, 28).any(axis=1).mean() < 1.1 * level


def test_lee_mykland_finds_jumps_as_the_normal_law_predicts():
    returns, deviation = returns_of(4000, 2)
    at = np.arange(300, len(returns), 200)
    threshold = jump_threshold(28, 0.01)
    for size, least, most in ((threshold, 0.42, 0.58), (8, 0.99, 1)):
        jumped = returns.copy()
        jumped[at] += size * deviation[at]
        assert least <= np.mean(np.abs(lee_mykland(jumped)[at]) > threshold) <= most


def test_lee_mykland_and_bipower_equal_r():
    rows = [
        row
        for row in r_values("intradayJumpTest")
        if "Last=TRUE" in row.parameters and "crit" not in row.parameters
    ]
    for row in rows:
        (returns,) = r_input(row.dataset, row.day, row.input.replace("ticks", "ret300"))
        ours = lee_mykland(returns, 20)[int(r_arguments(row.parameters)["out"][1:]) - 1]
        assert ours == pytest.approx(float(row.value), rel=1e-9), row
    for row in r_values("rBPCov"):
        assert bipower(*r_input(row.dataset, row.day, row.input)) == pytest.approx(
            float(row.value), rel=1e-9, abs=0
        )
    assert len(rows) == 464


def test_only_kolmogorov_smirnov_minds_the_mean():
    rng = np.random.default_rng(3)
    shifted, skewed = normality(rng.normal(1, 1, 379)), normality(rng.exponential(size=379))
    assert shifted["ks_p"] < 1e-6 and min(shifted["p_value"], shifted["lilliefors_p"]) > 0.01
    assert max(skewed["p_value"], skewed["lilliefors_p"]) < 0.01
