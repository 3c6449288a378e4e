"""Returns from the stochastic volatility model."""

from collections.abc import Mapping

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.compiled import compiled
from b3vol.models.sv import NOISE_MEAN
from b3vol.models.sv.outliers import Outlier, effects

_BURN_IN = 100


def simulate_sv(
    rng: np.random.Generator,
    length: int,
    gamma: float,
    deviation: float,
    level: float = 0.0,
    outliers: Mapping[Outlier, float] | None = None,
) -> tuple[Floats, Floats]:
    """Simulate returns from the stochastic volatility model.

    Parameters
    ----------
    rng : numpy.random.Generator
    length : int, in days
    gamma, deviation, level : float
        The log variance's autoregressive root, the standard deviation of its shocks, and its mean.
    outliers : mapping of Outlier to its size in ln r^2, optional
        An "AO" replaces that day's xi, so that its return has a known size. An "IO" adds to h.

    Returns
    -------
    returns, volatility : array
        Each day's return, and its true standard deviation.

    Raises
    ------
    ValueError
        If an outlier's kind is unknown.

    Examples
    --------
    >>> simulate_sv(np.random.default_rng(1), 3, 0.95, 0.3, level=-8)[1].round(3)
    array([0.012, 0.014, 0.014])
    """
    outliers = outliers or {}
    h = _autoregression(deviation * rng.standard_normal(length + _BURN_IN), gamma)[_BURN_IN:]
    volatility = np.exp((level + h + effects(outliers, "IO", gamma, length)) / 2)
    shocks = rng.standard_normal(length)
    for (time, kind), size in outliers.items():
        if kind == "AO":
            shocks[time] = np.copysign(np.exp((size + NOISE_MEAN) / 2), shocks[time])
    return volatility * shocks, volatility


@compiled()
def _autoregression(shocks: Floats, gamma: float) -> Floats:
    """Unlike `likelihoods.recurse`, this rounds alike on every processor, as a seeded draw must."""
    for t in range(1, len(shocks)):
        shocks[t] += gamma * shocks[t - 1]
    return shocks
