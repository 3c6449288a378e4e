"""The result of a fit, whatever the model."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtr

from b3vol.common.arrays import Floats
from b3vol.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Summary(str):
    """Text that shows as itself at a prompt or in a notebook, without `print`."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted model. Everything is in the unit of the series that was given.

    Attributes
    ----------
    model, method : str
        The model, and how its parameters and their errors were estimated.
    parameters, standard_errors : Series
        By name. An error is NaN where the theory gives none.
    log_likelihood, aic, bic : float
        They compare only between fits of the same `likelihood_of`.
    variances : Series
        Each day's variance, as forecast from the days before it.
    bounds : tuple of str
        The bounds on which the search ended. The usual errors do not hold there.
    """

    model: str
    method: str
    parameters: pd.Series
    standard_errors: pd.Series
    log_likelihood: float
    likelihood_of: str
    observations: int
    variances: pd.Series
    _measured: pd.Series
    _ahead: Callable[[int], Floats]
    bounds: tuple[str, ...] = ()

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return math.log(self.observations) * len(self.parameters) - 2 * self.log_likelihood

    def forecast(self, horizon: int = 1) -> pd.Series:
        """Give the expected variance of each of the next `horizon` days, numbered from 1."""
        if not isinstance(horizon, int | np.integer) or not 1 <= horizon <= 252:
            raise InputError(f"horizon: must be a number of days from 1 to 252, not {horizon!r}")
        days = pd.RangeIndex(1, horizon + 1, name="horizon")
        return pd.Series(self._ahead(int(horizon)), days, name="variance")

    def summary(self) -> Summary:
        """Give the estimates as a table of text, with t statistics and two-sided p-values."""
        ratios = self.parameters / self.standard_errors
        table = pd.DataFrame(
            {
                "estimate": self.parameters.map("{:.5g}".format),
                "standard error": self.standard_errors.map("{:.3g}".format),
                "t": ratios.map("{:.2f}".format),
                "p": (2 * ndtr(-ratios.abs())).map("{:.3f}".format),
            }
        )
        lines = [
            f"{self.model}, on {self.observations:,} days",
            self.method,
            "",
            table.replace("nan", "-").to_string(),
            "",
            f"Log-likelihood of {self.likelihood_of}: {self.log_likelihood:,.2f}",
            f"AIC: {self.aic:,.2f}   BIC: {self.bic:,.2f}",
        ]
        if self.bounds:
            lines.append(f"On a bound, where the errors do not hold: {', '.join(self.bounds)}")
        return Summary("\n".join(lines))

    def plot(self) -> "Figure":
        """Draw each day's forecast volatility, over what the series shows of that day's."""
        import matplotlib.pyplot as plt

        figure, axes = plt.subplots(figsize=(8, 3.2), layout="constrained")
        measured = np.sqrt(self._measured)
        measured.plot(ax=axes, style=".", color="0.7", markersize=2, label=measured.name)
        np.sqrt(self.variances).plot(ax=axes, linewidth=1, label="Forecast of the day before")
        axes.set(title=self.model, ylabel="Daily volatility", ylim=(0, None))
        axes.legend(frameon=False, markerscale=4)
        return figure

    def __repr__(self) -> str:
        return str(self.summary())
