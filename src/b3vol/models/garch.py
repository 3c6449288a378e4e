"""ARCH, GARCH, TARCH (GJR) and EGARCH with zero mean and normal errors, through `arch`."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from arch.univariate import EGARCH, GARCH, ZeroMean
from arch.univariate.volatility import VolatilityProcess

from b3vol.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.models.checks import checked_series, checked_variances

Kind = Literal["arch", "garch", "tarch", "egarch"]
FEWEST_DAYS = 50
# In units of the sample variance. arch's own bounds look at the whole series, future included.
_BOUNDS = (1e-12, 1e12)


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
    # arch swaps Bollerslev's letters: its p counts squared returns.
    process = (
        EGARCH(q, q, p)
        if kind == "egarch"
        else GARCH(q, int(kind == "tarch"), 0 if kind == "arch" else p)
    )
    model = ZeroMean(returns / scale, volatility=process, rescale=False)
    with warnings.catch_warnings(action="ignore"):
        result = model.fit(
            disp="off", show_warning=False, tol=1e-9, options={"maxiter": iterations}
        )
    if result.convergence_flag:
        raise NotEstimable("the fit did not converge")
    backcast = float(process.backcast(returns / scale))
    fit = GarchFit(process, result.params.to_dict(), scale, backcast)
    if kind == "egarch" and p == q == 1 and not _forgets_its_start(fit, returns):
        raise NotEstimable("the fit did not converge")
    return fit


def _forgets_its_start(fit: GarchFit, returns: Floats) -> bool:
    """Whether errors in the EGARCH recursion shrink on average (Wintenberger, 2013).

    Where they grow, the likelihood is too rough to have a meaningful maximum.
    """
    _, alpha, gamma, beta = fit.parameters.values()
    shocks = returns / np.sqrt(fit.forecasts(returns))
    slopes = beta - (alpha * np.abs(shocks) + gamma * shocks) / 2
    return bool(np.mean(np.log(np.abs(slopes) + 1e-300)) < 0)
