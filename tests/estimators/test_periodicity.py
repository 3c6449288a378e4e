"""The fixtures are simulated prices, and what R's highfrequency 1.0.1 computes from them."""

import numpy as np
import pandas as pd
import pytest
from support import FIXTURES

from b3vol.estimators.periodicity import daily_deviations, intraday_pattern


def test_the_pattern_and_the_daily_variances_equal_r():
    prices = pd.read_csv(FIXTURES / "periodicity/five_minute.csv.gz").price.to_numpy()
    returns = np.diff(np.log(prices.reshape(60, 85)))
    values = pd.read_csv(FIXTURES / "periodicity/values.csv").groupby("variant").value
    pattern = intraday_pattern(returns)
    deviations = daily_deviations(returns / pattern)
    np.testing.assert_allclose(pattern, values.get_group("WSD_periodic"), rtol=1e-9)
    np.testing.assert_allclose(84 * deviations**2, values.get_group("WSD_daily"), rtol=1e-9)
    spot = deviations[-1] * pattern[[0, 41, 83]]
    np.testing.assert_allclose(spot, values.get_group("WSD_spot"), rtol=1e-9)


def test_a_known_pattern_is_recovered_through_jumps_and_gaps():
    rng = np.random.default_rng(1)
    truth = 1 + 2 * np.linspace(-1, 0.6, 84) ** 2
    returns = truth * rng.standard_normal((3000, 84)) * rng.lognormal(0, 0.5, (3000, 1))
    returns[::20, 40] += 30
    returns[rng.random(returns.shape) < 0.1] = np.nan
    returns[::2, 76:] = np.nan
    np.testing.assert_allclose(intraday_pattern(returns), truth / np.sqrt(np.mean(truth**2)), 0.09)


@pytest.mark.filterwarnings("error")
def test_what_cannot_be_estimated_is_missing_and_changes_nothing_else():
    returns = np.random.default_rng(2).standard_normal((40, 10))
    padded = np.insert(np.vstack([returns, np.zeros(10), np.full(10, np.nan)]), 4, np.nan, axis=1)
    np.testing.assert_allclose(
        intraday_pattern(padded), np.insert(intraday_pattern(returns), 4, np.nan)
    )
    for thin in (returns[:19], np.zeros((40, 10)), returns[:0], returns[:, :1]):
        assert np.isnan(intraday_pattern(thin)).all()
