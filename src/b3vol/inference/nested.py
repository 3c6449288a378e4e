"""What a larger model adds to a smaller one inside it, pooled over the rows of each day."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from b3vol.inference.effects import Effect, _cosines, pooled_mean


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
    freedom = _cosines(gain.days)
    t = gain.estimate * 2 * stdtrit(freedom, 0.975) / (gain.upper - gain.lower)
    return float(t), p_value / 2 if t > 0 else 1 - p_value / 2


def loss_ratio(loss: ArrayLike, base: ArrayLike, days: ArrayLike) -> Effect:
    """Fieller's interval: the ratios r for which loss - r base could have mean zero.

    It leaves out one exactly when the mean difference is significant. The usual interval does not,
    and is too narrow above when a few wild days make up much of both losses.
    """
    loss, base = np.asarray(loss, float), np.asarray(base, float)
    gaps = loss - base
    means = [pooled_mean(np.where(np.isfinite(gaps), x, np.nan), days) for x in (loss, base, gaps)]
    (a, b, _), count = (mean.estimate for mean in means), means[0].days
    reach_a, reach_b, reach_gap = ((mean.upper - mean.estimate) ** 2 for mean in means)
    if not b**2 > reach_b:
        return Effect(a / b if b else np.nan, days=count)
    middle = (a * b - (reach_a + reach_b - reach_gap) / 2) / (b**2 - reach_b)
    half = np.sqrt(max(middle**2 - (a**2 - reach_a) / (b**2 - reach_b), 0))
    return Effect(a / b, float(max(middle - half, 0)), float(middle + half), count)
