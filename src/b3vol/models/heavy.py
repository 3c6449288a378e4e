"""The HEAVY model of Shephard and Sheppard (2010), with x the realized variance.

E r_t^2 = h_t = omega + alpha x_t-1 + beta h_t-1
E x_t = mu_t = omega_R + alpha_R x_t-1 + beta_R mu_t-1
"""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.models.likelihoods import LINEAR, STATIONARY
from b3vol.models.quick_garch import MEMORY, OMEGA, coefficients, last_level, reverting
from b3vol.models.spaces import ABSENT, Limits, Peak, Space, between

FEWEST_DAYS = 60
_REALIZED = Space(
    STATIONARY,
    [OMEGA, between("alpha", 0, 1), ABSENT, MEMORY],
    [(0.05, 0.2, 0, 0.93), (0.6, 0.3, 0, 0.1)],
)
# Only the equation of the target reports its bounds.
_RETURNS = Space(
    LINEAR, [Limits(1e-8, 10), Limits(0, 10), ABSENT, Limits(0, 1)], [(0.1, 0.4, 0, 0.5)]
)


@dataclass(frozen=True)
class HeavyFit:
    """Each equation is in units of its own mean, at which it starts."""

    of_returns: Peak
    of_realized: Peak
    mean_square: float
    mean_realized: float

    @property
    def bounds(self) -> tuple[str, ...]:
        return self.of_realized.bounds

    @property
    def parameters(self) -> dict[str, float]:
        omega, alpha, _, beta = self.of_returns.point.tolist()
        omega_r, alpha_r, _, beta_r = coefficients(self.of_realized)
        return {
            "omega": omega * self.mean_square,
            "alpha": alpha * self.mean_square / self.mean_realized,
            "beta": beta,
            "omega_R": omega_r * self.mean_realized,
            "alpha_R": alpha_r,
            "beta_R": beta_r,
        }

    def ahead(self, realized: Floats, days: int) -> Floats:
        """The expected realized variance of each of the days that follow."""
        omega, alpha, _, beta = coefficients(self.of_realized)
        following = last_level(omega + alpha / self.mean_realized * realized, beta, 1.0)
        return self.mean_realized * reverting(following, omega, alpha + beta, days)

    def return_variance(self, realized: Floats) -> float:
        """Of the day that follows."""
        omega, alpha, _, beta = self.of_returns.point.tolist()
        drive = omega + alpha / self.mean_realized * realized
        return self.mean_square * last_level(drive, beta, 1.0)


def fit_heavy(returns: Floats, realized: Floats, guess: HeavyFit | None = None) -> HeavyFit:
    """Each equation by its own normal quasi-likelihood."""
    squares = checked_series(returns, FEWEST_DAYS) ** 2
    realized = checked_series(realized, FEWEST_DAYS)
    mean_square, mean_realized = float(squares.mean()), float(realized.mean())
    rows = np.zeros((3, len(realized) - 1))
    rows[0], rows[1] = squares[1:] / mean_square, realized[:-1] / mean_realized
    of_returns = _RETURNS.highest_peak(rows, 1.0, guess.of_returns if guess else None)
    rows[0] = realized[1:] / mean_realized
    of_realized = _REALIZED.highest_peak(rows, 1.0, guess.of_realized if guess else None)
    return HeavyFit(of_returns, of_realized, mean_square, mean_realized)
