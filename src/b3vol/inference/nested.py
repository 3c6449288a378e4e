"""What a larger model adds to a smaller one inside it, pooled over the rows of each day."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from b3vol.inference.effects import degrees_of_freedom, pooled_mean


def clark_west(
    target: ArrayLike, smaller: ArrayLike, larger: ArrayLike, days: ArrayLike
) -> tuple[float, float]:
    """Clark and West's (2007) t and one-sided p-value, that the added regressors matter.

    Useless regressors add noise to the larger model's forecasts, so a plain comparison of squared
    errors leans against it. Taking that noise, (larger - smaller)^2, off its loss leaves this
    product. A rejection does not say that the larger model forecasts better at this sample size.
    """
    target, smaller, larger = (np.asarray(values, float) for values in (target, smaller, larger))
    gain = pooled_mean(2 * (target - smaller) * (larger - smaller), days)
    p_value = gain.p_value()
    if np.isnan(p_value):
        return np.nan, np.nan
    freedom = degrees_of_freedom(gain.days)
    t = gain.estimate * 2 * stdtrit(freedom, 0.975) / (gain.upper - gain.lower)
    return float(t), p_value / 2 if t > 0 else 1 - p_value / 2
