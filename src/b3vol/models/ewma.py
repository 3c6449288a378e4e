"""RiskMetrics' exponentially weighted variance, h_t+1 = lambda h_t + (1 - lambda) r_t^2."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series, checked_variances
from b3vol.models.search import minimise_on_grid

FEWEST_DAYS = 20
_DECAYS = 1 - np.geomspace(0.5, 0.001, 40)


@dataclass(frozen=True)
class EwmaFit:
    decay: float
    start: float

    @property
    def parameters(self) -> dict[str, float]:
        return {"lambda": self.decay}

    def forecasts(self, returns: Floats) -> Floats:
        """Each day's variance given the days before it."""
        squares, memory = np.asarray(returns)[:-1] ** 2, [self.decay * self.start]
        later, _ = lfilter([1 - self.decay], [1, -self.decay], squares, zi=memory)
        return checked_variances(np.append(self.start, later))


def fit_ewma(returns: Floats, decay: float | None = 0.94) -> EwmaFit:
    """Starts from the mean squared return. With no decay, takes the one of least squared error."""
    returns = checked_series(returns, FEWEST_DAYS)
    start = float(np.mean(returns**2))

    def error(candidate: float) -> float:
        return float(
            np.mean(((returns**2 - EwmaFit(candidate, start).forecasts(returns)) / start) ** 2)
        )

    return EwmaFit(minimise_on_grid(error, _DECAYS) if decay is None else decay, start)
