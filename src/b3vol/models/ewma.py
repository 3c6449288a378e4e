"""RiskMetrics' exponentially weighted variance, h_t+1 = lambda h_t + (1 - lambda) r_t^2."""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series, checked_variances
from b3vol.models.likelihoods import recurse
from b3vol.models.search import minimise_on_grid

FEWEST_DAYS = 20
_DECAYS = 1 - np.geomspace(0.5, 0.001, 40)


@dataclass(frozen=True)
class EwmaFit:
    """`decay` is lambda, and `start` is the first day's variance."""

    decay: float
    start: float

    @property
    def parameters(self) -> dict[str, float]:
        return {"lambda": self.decay}

    def forecasts(self, returns: Floats) -> Floats:
        """Each day's variance given the days before it."""
        squares = np.asarray(returns)[:-1] ** 2
        later = recurse((1 - self.decay) * squares, np.array([self.decay]), float(self.start))
        return checked_variances(np.append(self.start, later))

    def ahead(self, returns: Floats, days: int) -> Floats:
        """The expected variance of each of the `days` that follow, which is the same for all."""
        return np.full(days, self.forecasts(np.append(returns, 0.0))[-1])


def fit_ewma(returns: Floats, decay: float | None = 0.94) -> EwmaFit:
    """Fit an exponentially weighted variance that starts at the mean squared return.

    Parameters
    ----------
    returns : array of at least 20 daily returns with mean zero, in any unit
    decay : float or None
        Lambda. None takes the one in [0.5, 0.999] whose forecasts have the least squared error.

    Returns
    -------
    EwmaFit
        Its `forecasts(returns)` and `ahead(returns, days)` are in the returns' unit squared.

    Raises
    ------
    NotEstimable
        If the series is short, constant or has gaps.

    Examples
    --------
    >>> returns = np.tile([1.0, -3.0], 10)
    >>> fit_ewma(returns).forecasts(returns)[:3].round(2)
    array([5.  , 4.76, 5.01])
    """
    returns = checked_series(returns, FEWEST_DAYS)
    start = float(np.mean(returns**2))

    def error(candidate: float) -> float:
        forecasts = EwmaFit(candidate, start).forecasts(returns)
        return float(np.mean(((returns**2 - forecasts) / start) ** 2))

    return EwmaFit(minimise_on_grid(error, _DECAYS) if decay is None else decay, start)
