"""The HEAVY model of Shephard and Sheppard (2010), with x the realized variance.

E r_t^2 = h_t = omega + alpha x_t-1 + beta h_t-1
E x_t = mu_t = omega_R + alpha_R x_t-1 + beta_R mu_t-1
"""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.models import likelihoods
from b3vol.models.garch import linear_space
from b3vol.models.likelihoods import Likelihood, Problem
from b3vol.models.search import Limits, Peak, Space

FEWEST_DAYS = 60
_REALIZED = Space(linear_space("garch", 1, 1).limits, [(0.05, 0.2, 0.93), (0.6, 0.3, 0.1)])
# These limits have no names, because only the equation of x reports its bounds.
_RETURNS = Space([Limits(1e-8, 10), Limits(0, 10), Limits(0, 1)], [(0.1, 0.4, 0.5)])


@dataclass(frozen=True)
class HeavyFit:
    """Each equation's coefficients are in units of its series' mean, at which it starts."""

    of_returns: Peak
    of_realized: Peak
    mean_square: float
    mean_realized: float

    @property
    def bounds(self) -> tuple[str, ...]:
        return self.of_realized.bounds

    @property
    def parameters(self) -> dict[str, float]:
        omega, alpha, beta = self.of_returns.coefficients.tolist()
        omega_r, alpha_r, beta_r = self.of_realized.coefficients.tolist()
        return {
            "omega": omega * self.mean_square,
            "alpha": alpha * self.mean_square / self.mean_realized,
            "beta": beta,
            "omega_R": omega_r * self.mean_realized,
            "alpha_R": alpha_r,
            "beta_R": beta_r,
        }

    def ahead(self, realized: Floats, days: int) -> Floats:
        """The expected realized variance of each of the `days` that follow."""
        omega, alpha, beta = self.of_realized.coefficients
        drive = np.full(days, omega)
        drive[0] = self._next_day(self.of_realized, realized)
        return self.mean_realized * likelihoods.recurse(drive, np.array([alpha + beta]), 0.0)

    def return_variance(self, realized: Floats) -> float:
        """The variance of the return on the day after these realized variances."""
        return self.mean_square * self._next_day(self.of_returns, realized)

    def _next_day(self, equation: Peak, realized: Floats) -> float:
        omega, alpha, beta = equation.coefficients
        drive = omega + alpha / self.mean_realized * np.asarray(realized)
        return float(likelihoods.recurse(drive, np.array([beta]), 1.0)[-1])


def fit_heavy(returns: Floats, realized: Floats, guess: HeavyFit | None = None) -> HeavyFit:
    """Fit each of HEAVY's two equations by its own normal quasi-likelihood.

    Parameters
    ----------
    returns, realized : array
        The returns and the realized variances of at least 60 days, each in any unit.
    guess : HeavyFit, optional
        One more starting point, such as the day before's fit.

    Returns
    -------
    HeavyFit
        `ahead` is in the unit of `realized`, and `return_variance` in the returns' unit squared.

    Raises
    ------
    NotEstimable
        If a series is short, constant or has gaps, or no search converges.

    Examples
    --------
    >>> from b3vol.models.sv.simulate import simulate_sv
    >>> returns, volatility = simulate_sv(np.random.default_rng(1), 1000, 0.95, 0.3)
    >>> round(fit_heavy(returns, volatility**2).parameters["alpha_R"], 2)
    0.98
    """
    squares = checked_series(returns, FEWEST_DAYS) ** 2
    realized = checked_series(realized, FEWEST_DAYS)
    mean_square, mean_realized = float(squares.mean()), float(realized.mean())
    rows = np.array([squares[1:] / mean_square, realized[:-1] / mean_realized])
    problem = Problem(Likelihood.LINEAR.value, rows, 1.0, 1, 1)
    of_returns = _RETURNS.highest_peak(problem, guess.of_returns if guess else None)
    rows[0] = realized[1:] / mean_realized
    problem = Problem(Likelihood.STATIONARY.value, rows, 1.0, 1, 1)
    of_realized = _REALIZED.highest_peak(problem, guess.of_realized if guess else None)
    return HeavyFit(of_returns, of_realized, mean_square, mean_realized)
