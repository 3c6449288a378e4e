"""ARCH, GARCH, TARCH (GJR) and EGARCH with zero mean and normal errors, through `arch`."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from arch.univariate import EGARCH, GARCH
from arch.univariate.volatility import VolatilityProcess
from scipy.optimize import LinearConstraint, OptimizeResult, minimize

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series, checked_variances
from b3vol.errors import NotEstimable

Kind = Literal["arch", "garch", "tarch", "egarch"]
FEWEST_DAYS = 50
# In units of the sample variance. arch's own bounds look at the whole series, future included.
_BOUNDS = (1e-12, 1e12)
# The search's first step is the gradient itself, so a smaller loss makes it shorter.
_DAMPING = 30


@dataclass(frozen=True)
class GarchFit:
    """The parameters are those of the returns divided by `scale`, their root mean square."""

    process: VolatilityProcess
    parameters: dict[str, float]
    scale: float
    backcast: float

    def forecasts(self, returns: Floats) -> Floats:
        """Each day's variance given the days before it, for a series that starts like the fit's."""
        variances = np.empty(len(returns))
        self.process.compute_variance(
            np.array(list(self.parameters.values())),
            np.asarray(returns) / self.scale,
            variances,
            self.backcast,
            np.tile(_BOUNDS, (len(returns), 1)),
        )
        variances[(variances <= 1.01 * _BOUNDS[0]) | (variances >= _BOUNDS[1])] = np.nan
        return checked_variances(variances * self.scale**2)


def fit_garch(
    returns: Floats, kind: Kind = "garch", p: int = 1, q: int = 1, iterations: int = 1000
) -> GarchFit:
    """Maximum likelihood, with q lagged squares and p lagged variances (Bollerslev, 1986)."""
    returns = checked_series(returns, FEWEST_DAYS)
    scale = float(np.sqrt(np.mean(returns**2)))
    scaled = returns / scale
    # arch swaps Bollerslev's letters: its p counts squared returns.
    process = (
        EGARCH(q, q, p)
        if kind == "egarch"
        else GARCH(q, int(kind == "tarch"), 0 if kind == "arch" else p)
    )
    with warnings.catch_warnings(action="ignore"):
        result = _maximise(process, scaled, iterations)
    parameters = dict(zip(process.parameter_names(), result.x.tolist(), strict=True))
    fit = GarchFit(process, parameters, scale, float(process.backcast(scaled)))
    if not result.success or (
        kind == "egarch" and p == q == 1 and not _forgets_its_start(fit, returns)
    ):
        raise NotEstimable("the fit did not converge")
    return fit


def _maximise(process: EGARCH | GARCH, returns: Floats, iterations: int) -> OptimizeResult:
    """arch's recursions and starting values, in shorter steps than its own search takes.

    That one leaps into regions where EGARCH's likelihood is so rough that rounding, and so the
    processor, decides which maximum it finds. A negative alpha leads there too, and is ruled out.
    """
    variances, backcast = np.empty(len(returns)), process.backcast(returns)
    limits = np.tile(_BOUNDS, (len(returns), 1))

    def loss(parameters: Floats) -> float:
        process.compute_variance(parameters, returns, variances, backcast, limits)
        return float(np.mean(np.log(variances) + returns**2 / variances)) / _DAMPING

    bounds = process.bounds(returns)
    if isinstance(process, EGARCH):
        bounds[1:] = [*[(0, 2)] * process.p, *[(-1, 1)] * process.o, *[(0, 0.999)] * process.q]
    return minimize(
        loss,
        process.starting_values(returns),
        method="SLSQP",
        bounds=bounds,
        constraints=LinearConstraint(*process.constraints()),
        options={"maxiter": iterations, "ftol": 1e-14},
    )


def _forgets_its_start(fit: GarchFit, returns: Floats) -> bool:
    """Whether errors in the EGARCH recursion shrink on average (Wintenberger, 2013).

    Where they grow, the likelihood is too rough to have a meaningful maximum.
    """
    _, alpha, gamma, beta = fit.parameters.values()
    shocks = returns / np.sqrt(fit.forecasts(returns))
    slopes = beta - (alpha * np.abs(shocks) + gamma * shocks) / 2
    return bool(np.mean(np.log(np.abs(slopes) + 1e-300)) < 0)
