"""The log-linear Realized GARCH(1, 1) of Hansen, Huang and Shek (2012).

ln h_t = omega + beta ln h_t-1 + gamma ln x_t-1
ln x_t = xi + phi ln h_t + tau1 z_t + tau2 (z_t^2 - 1) + u_t
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series, checked_variances
from b3vol.models import likelihoods
from b3vol.models.quick_garch import last_level, reverting
from b3vol.models.spaces import Peak, Space, between

FEWEST_DAYS = 60
_SPACE = Space(
    likelihoods.REALIZED_GARCH,
    [between("level", -3, 3), between("beta", 0, 0.995), between("gamma", 0.001, 1.5)],
    [(-0.1, 0.6, 0.35)],
)


@dataclass(frozen=True)
class RealizedGarchFit:
    """h is in units of `scale`, the mean squared return, and ln x is about `centre`, its mean.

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
        drive = np.append(
            self.omega / (1 - self.beta),
            self.omega + self.gamma * (log_realized[:-1] - self.centre),
        )
        return lfilter([1], [1, -self.beta], drive)

    def forecasts(self, realized: Floats) -> Floats:
        """Each day's return variance, given the realized variances before it."""
        return checked_variances(self.scale * np.exp(self.log_variances(np.log(realized))))

    def return_variance(self, realized: Floats) -> float:
        """Of the day that follows."""
        return self.scale * math.exp(self._following(realized))

    def ahead(self, realized: Floats, days: int) -> Floats:
        """The expected realized variance of each of the days that follow, under normal shocks."""
        persistence = self.beta + self.gamma * self.phi
        log_h = reverting(
            self._following(realized), self.omega + self.gamma * self.xi, persistence, days
        )
        # A day's own shock enters ln x whole, and the earlier ones through ln h.
        weights = np.append(1.0, self.phi * self.gamma * persistence ** np.arange(days - 1))
        room = 1 - 2 * weights * self.tau2
        with np.errstate(all="ignore"):
            shocks = (weights**2 * (self.tau1**2 / room + self.noise) - np.log(room)) / 2
            spread = np.cumsum(shocks - weights * self.tau2)
            return np.exp(self.centre + self.xi + self.phi * log_h + spread)

    def _following(self, realized: Floats) -> float:
        drive = self.omega + self.gamma * (np.log(realized) - self.centre)
        return last_level(drive, self.beta, self.omega / (1 - self.beta))


def fit_realized_garch(
    returns: Floats, realized: Floats, guess: RealizedGarchFit | None = None
) -> RealizedGarchFit:
    """The joint normal likelihood, with the measurement equation concentrated out."""
    returns, logs = (
        checked_series(returns, FEWEST_DAYS),
        checked_series(np.log(realized), FEWEST_DAYS),
    )
    scale, centre = float(returns @ returns / len(returns)), float(logs.mean())
    data = np.array([returns / math.sqrt(scale), logs - centre])
    peak = _SPACE.highest_peak(data, guess=guess.peak if guess else None)
    rows, measured = likelihoods.measurement(data, peak.point)
    errors = data[1] - rows @ measured
    (level, beta, gamma), (xi, phi, tau1, tau2) = peak.point.tolist(), measured.tolist()
    noise = float(errors @ errors / len(errors))
    return RealizedGarchFit(
        level * (1 - beta), beta, gamma, scale, centre, xi, phi, tau1, tau2, noise, peak
    )
