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
    """Returns and their true volatility, with `level` the mean log variance.

    An AO takes the place of that day's xi, so that its return is of a known size.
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
    for t in range(1, len(shocks)):
        shocks[t] += gamma * shocks[t - 1]
    return shocks
