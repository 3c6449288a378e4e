"""The log-linear Realized GARCH(1, 1) of Hansen, Huang and Shek (2012).

ln h_t = omega + beta ln h_t-1 + gamma ln x_t-1
ln x_t = xi + phi ln h_t + tau1 z_t + tau2 (z_t^2 - 1) + u_t
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.signal import lfilter

from b3vol.arrays import Floats
from b3vol.checks import checked_series, checked_variances
from b3vol.errors import NotEstimable

FEWEST_DAYS = 60


@dataclass(frozen=True)
class RealizedGarchFit:
    """h is in units of `scale`, the mean squared return, and ln x is about `centre`, its mean."""

    omega: float
    beta: float
    gamma: float
    scale: float
    centre: float

    def log_variances(self, log_realized: Floats) -> Floats:
        drive = np.append(
            self.omega / (1 - self.beta),
            self.omega + self.gamma * (log_realized[:-1] - self.centre),
        )
        return lfilter([1], [1, -self.beta], drive)

    def forecasts(self, realized: Floats) -> Floats:
        """Each day's return variance, given the realized variances before it."""
        return checked_variances(self.scale * np.exp(self.log_variances(np.log(realized))))


def fit_realized_garch(returns: Floats, realized: Floats) -> RealizedGarchFit:
    """The joint normal likelihood, with the measurement equation concentrated out."""
    returns, logs = (
        checked_series(returns, FEWEST_DAYS),
        checked_series(np.log(realized), FEWEST_DAYS),
    )
    scale, centre = float(np.mean(returns**2)), float(logs.mean())

    def model(x: Floats) -> RealizedGarchFit:
        return RealizedGarchFit(x[0] * (1 - x[1]), x[1], x[2], scale, centre)

    def loss(x: Floats) -> float:
        log_h = np.clip(model(x).log_variances(logs), -30, 30)
        z = returns / np.sqrt(scale) * np.exp(-log_h / 2)
        design = np.column_stack([np.ones(len(z)), log_h, z, z**2 - 1])
        errors = logs - design @ np.linalg.lstsq(design, logs)[0]
        return float(np.mean(log_h + z**2) + np.log(np.mean(errors**2)))

    bounds = [(-3, 3), (0, 0.995), (0.001, 1.5)]
    result = minimize(loss, [-0.1, 0.6, 0.35], method="SLSQP", bounds=bounds, tol=1e-11)
    if not result.success:
        raise NotEstimable("the fit did not converge")
    return model(result.x)
