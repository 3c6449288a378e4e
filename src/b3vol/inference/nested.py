"""What a larger model adds to a smaller one inside it, pooled over the rows of each day."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from b3vol.inference.effects import degrees_of_freedom, pooled_mean


def clark_west(
    target: ArrayLike, smaller: ArrayLike, larger: ArrayLike, days: ArrayLike
) -> tuple[float, float]:
    """Test whether the regressors that a larger model adds matter (Clark and West, 2007).

    Useless regressors add noise to the larger model's forecasts, so the test takes that noise,
    (larger - smaller)^2, off its squared error. A rejection does not say that the larger model
    forecasts better at this sample size.

    Parameters
    ----------
    target, smaller, larger, days : array
        Each row's outcome, its two forecasts in the same units, and its day.

    Returns
    -------
    t, p_value : float
        The p-value is one-sided. Both are NaN if the forecasts are equal or the days under three.

    Examples
    --------
    >>> signal, noise = np.random.default_rng(0).normal(size=(2, 300))
    >>> round(clark_west(signal + noise, np.zeros(300), signal, days=np.arange(300))[0], 1)
    10.3
    """
    target, smaller, larger = (np.asarray(values, float) for values in (target, smaller, larger))
    gain = pooled_mean(2 * (target - smaller) * (larger - smaller), days)
    p_value = gain.p_value()
    if np.isnan(p_value):
        return np.nan, np.nan
    freedom = degrees_of_freedom(gain.days)
    t = gain.estimate * 2 * stdtrit(freedom, 0.975) / (gain.upper - gain.lower)
    return float(t), p_value / 2 if t > 0 else 1 - p_value / 2
