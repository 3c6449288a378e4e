"""Model confidence sets of Hansen, Lunde and Nason (2011), by the range statistic."""

import math

import numpy as np
import pandas as pd
from scipy.fft import dct

from b3vol.common.arrays import Floats


def confidence_set(
    losses: pd.DataFrame, draws: int, rng: np.random.Generator, horizon: int = 1
) -> pd.Series:
    """Each model's p-value, with the same cosine estimate of the variance as `loss_change`.

    Hansen, Lunde and Nason's bootstrap takes its variances as known, and so drops far too many
    models when losses persist. Here each normal draw of the means comes with a draw of its
    variance.
    """
    runs = losses.groupby(np.arange(len(losses)) // math.ceil(horizon / 5))
    if runs.ngroups < 3:
        return pd.Series(np.nan, losses.columns)
    count = max(int(0.4 * runs.ngroups ** (2 / 3)), 1)
    centred = (runs.sum() - np.outer(runs.size(), losses.mean())).to_numpy()
    cosines = dct(centred, norm="ortho", axis=0)[1 : count + 1]
    observed = _t_ratios(losses.sum().to_numpy() / math.sqrt(runs.ngroups), cosines)
    drawn = rng.normal(size=(draws, count + 1, count)) @ cosines
    null = _t_ratios(drawn[:, 0], drawn[:, 1:])

    left = list(range(losses.shape[1]))
    p_values = np.ones(len(left))
    p_value = 0.0
    while len(left) > 1:
        worst = observed[np.ix_(left, left)].max(axis=1)
        as_large = null[:, left][:, :, left].max(axis=(1, 2)) >= worst.max()
        p_value = max(p_value, float(as_large.mean()))
        p_values[left.pop(int(worst.argmax()))] = p_value
    return pd.Series(p_values, losses.columns)


def _t_ratios(means: Floats, cosines: Floats) -> Floats:
    """The t ratio of each model's loss less each other's. Models that never differ get zero."""
    products = np.swapaxes(cosines, -1, -2) @ cosines / cosines.shape[-2]
    own = np.diagonal(products, axis1=-2, axis2=-1)
    both = own[..., :, None] + own[..., None, :]
    variances = np.where(both - 2 * products > 1e-12 * both, both - 2 * products, np.inf)
    return (means[..., :, None] - means[..., None, :]) / np.sqrt(variances)
