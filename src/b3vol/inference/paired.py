"""Tests that a series of paired differences has mean zero.

statsmodels gives the same numbers, but takes longer to import than these jobs take to run.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from b3vol.common.arrays import Floats

FEWEST_PAIRS = 10


@dataclass(frozen=True)
class MeanTest:
    mean: float
    error: float
    p_value: float


def newey_west_lags(count: int) -> int:
    return int(4 * (count / 100) ** (2 / 9))


def mean_test(differences: Floats, lags: int | None = None) -> MeanTest:
    """Test for a zero mean with Newey and West's (1987) error. On losses it is Diebold-Mariano.

    Parameters
    ----------
    differences : array in time order, whose NaN are dropped
    lags : int, optional
        The autocovariances in the error. The default is 4 (n / 100)^(2/9), rounded down.

    Returns
    -------
    MeanTest
        The `mean`, its standard `error` and the two-sided `p_value`. The last two need 10 pairs.

    Examples
    --------
    >>> round(mean_test(np.random.default_rng(0).normal(0.1, 1, 200)).p_value, 3)
    0.121
    """
    values = np.asarray(differences, dtype=float)
    values = values[~np.isnan(values)]
    count = len(values)
    if count < FEWEST_PAIRS:
        return MeanTest(values.mean() if count else np.nan, np.nan, np.nan)
    lags = newey_west_lags(count) if lags is None else lags
    centred = values - values.mean()
    products = centred @ centred + 2 * sum(
        (1 - lag / (lags + 1)) * (centred[lag:] @ centred[:-lag]) for lag in range(1, lags + 1)
    )
    error = float(np.sqrt(products / (count * (count - 1))))
    if error == 0:
        return MeanTest(values.mean(), 0.0, 1.0 if values.mean() == 0 else 0.0)
    return MeanTest(values.mean(), error, float(2 * stdtr(count - 1, -abs(values.mean() / error))))


def holm(p_values: Floats) -> Floats:
    """Adjust p-values for being one of several (Holm, 1979).

    Parameters
    ----------
    p_values : array, whose NaN do not count

    Returns
    -------
    adjusted : array, in the same order

    Examples
    --------
    >>> holm([0.01, 0.04, 0.03]).round(2).tolist()
    [0.03, 0.06, 0.06]
    """
    p_values = np.asarray(p_values, dtype=float)
    count = int(np.sum(~np.isnan(p_values)))
    order = np.argsort(p_values)[:count]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.maximum.accumulate(p_values[order] * (count - np.arange(count)))
    return np.minimum(adjusted, 1)
