"""The log-linear Realized GARCH(1, 1) of Hansen, Huang and Shek (2012).

ln h_t = omega + beta ln h_t-1 + gamma ln x_t-1
ln x_t = xi + phi ln h_t + tau1 z_t + tau2 (z_t^2 - 1) + u_t
"""

import math
from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series, checked_variances
from b3vol.models import likelihoods
from b3vol.models.likelihoods import Likelihood, Problem
from b3vol.models.search import Peak, Space, between

FEWEST_DAYS = 60
_SPACE = Space(
    [between("level", -3, 3), between("beta", 0, 0.995), between("gamma", 0.001, 1.5)],
    [(-0.1, 0.6, 0.35)],
)


@dataclass(frozen=True)
class RealizedGarchFit:
    """h is in units of `scale`, the mean squared return, and ln x is less `centre`, its mean.

    `noise` is the variance of u.
    """

    omega: float
    beta: float
    gamma: float
    scale: float
    centre: float
    xi: float
    phi: float
    tau1: float
    tau2: float
    noise: float
    peak: Peak

    @property
    def bounds(self) -> tuple[str, ...]:
        return self.peak.bounds

    def log_variances(self, log_realized: Floats) -> Floats:
        """Each day's ln h, given the log realized variances before it."""
        drive = self.omega + self.gamma * (log_realized[:-1] - self.centre)
        first = self.omega / (1 - self.beta)
        return likelihoods.recurse(np.append(first, drive), np.array([self.beta]), 0.0)

    def forecasts(self, realized: Floats) -> Floats:
        """Each day's return variance, given the realized variances before it."""
        return checked_variances(self.scale * np.exp(self.log_variances(np.log(realized))))

    def return_variance(self, realized: Floats) -> float:
        """The variance of the return on the day after these realized variances."""
        return self.scale * math.exp(self._next_log_variance(realized))

    def ahead(self, realized: Floats, days: int) -> Floats:
        """The expected realized variance of each of the days that follow, under normal shocks."""
        persistence = self.beta + self.gamma * self.phi
        drive = np.full(days, self.omega + self.gamma * self.xi)
        drive[0] = self._next_log_variance(realized)
        log_h = likelihoods.recurse(drive, np.array([persistence]), 0.0)
        # A day's own shock enters ln x whole, and the earlier ones through ln h.
        weights = np.append(1.0, self.phi * self.gamma * persistence ** np.arange(days - 1))
        room = 1 - 2 * weights * self.tau2
        with np.errstate(all="ignore"):
            shocks = (weights**2 * (self.tau1**2 / room + self.noise) - np.log(room)) / 2
            spread = np.cumsum(shocks - weights * self.tau2)
            return np.exp(self.centre + self.xi + self.phi * log_h + spread)

    def _next_log_variance(self, realized: Floats) -> float:
        return self.log_variances(np.append(np.log(realized), np.nan))[-1]


def fit_realized_garch(
    returns: Floats, realized: Floats, guess: RealizedGarchFit | None = None
) -> RealizedGarchFit:
    """Fit Realized GARCH by its joint normal likelihood.

    Parameters
    ----------
    returns, realized : array
        The returns and the positive realized variances of at least 60 days, each in any unit.
    guess : RealizedGarchFit, optional
        One more starting point, such as the day before's fit.

    Returns
    -------
    RealizedGarchFit
        `ahead` is in the unit of `realized`, and `forecasts` in the returns' unit squared.

    Raises
    ------
    NotEstimable
        If a series is short, constant or has gaps, or no search converges.

    Examples
    --------
    >>> from b3vol.models.sv.simulate import simulate_sv
    >>> returns, volatility = simulate_sv(np.random.default_rng(1), 1000, 0.95, 0.3)
    >>> round(fit_realized_garch(returns, volatility**2).phi, 2)
    1.01
    """
    returns = checked_series(returns, FEWEST_DAYS)
    logs = checked_series(np.log(realized), FEWEST_DAYS)
    scale, centre = float(returns @ returns / len(returns)), float(logs.mean())
    data = np.array([returns / math.sqrt(scale), logs - centre])
    problem = Problem(Likelihood.REALIZED_GARCH.value, data, 0.0, 1, 1)
    peak = _SPACE.highest_peak(problem, guess.peak if guess else None)
    level, beta, gamma = peak.coefficients.tolist()
    rows, measured = likelihoods.measurement(data, peak.coefficients)
    xi, phi, tau1, tau2 = measured.tolist()
    errors = data[1] - measured @ rows
    noise = float(errors @ errors / len(errors))
    return RealizedGarchFit(
        level * (1 - beta), beta, gamma, scale, centre, xi, phi, tau1, tau2, noise, peak
    )
