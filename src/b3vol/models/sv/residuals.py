"""Auxiliary residuals (Harvey and Koopman, 1992) and Lomnicki's (1961) statistics."""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.inference.describe import moments
from b3vol.models.sv import NOISE_MEAN, NOISE_VARIANCE
from b3vol.models.sv.qml import Start, known_states
from b3vol.models.sv.smoother import States


@dataclass(frozen=True)
class Residuals:
    """The irregular residual, made roughly normal, and the structural one with unit variance."""

    irregular: Floats
    structural: Floats


def auxiliary_residuals(states: States, returns: Floats) -> Residuals:
    """Give the smoothed xi the moments of a log chi-square, and then undo the log square."""
    scale = np.sqrt(NOISE_VARIANCE / states.irregular[~np.isnan(states.irregular)].var())
    irregular = np.where(returns < 0, -1, 1) * np.exp((states.irregular * scale + NOISE_MEAN) / 2)
    return Residuals(irregular, states.structural / (states.structural.std() or 1))


def structural_deviations(
    length: int,
    gamma: float,
    variance: float,
    start: Start = "diffuse",
    noise: float = NOISE_VARIANCE,
) -> Floats:
    """Compute the standard deviation of each day's smoothed shock to h.

    Parameters
    ----------
    length : int, in days
    gamma, variance : float
        The autoregressive root of h, and the variance of its shocks.
    start : {"diffuse", "stationary"}
    noise : float
        The variance of xi.

    Returns
    -------
    array
        In units of ln r^2, NaN on the first day, and smaller towards both ends of the series.

    Raises
    ------
    ValueError
        If the start is unknown.

    Examples
    --------
    >>> structural_deviations(100, 0.95, 0.09)[[1, 50, 99]].round(3)
    array([0.038, 0.07 , 0.038])
    """
    # A smoothed shock's variance equals its covariance with the true shock. That is the smoother's
    # estimate of the shock when y is the covariance of ln r^2 with it.
    variances = np.full(length, np.nan)
    for t in range(1, length):
        y = np.concatenate([np.zeros(t), variance * gamma ** np.arange(length - t)])
        variances[t] = known_states(y, gamma, variance, start, noise).structural[t]
    return np.sqrt(variances)


def moving_average_root(gamma: float, variance: float, noise: float = NOISE_VARIANCE) -> float:
    """theta in the ARMA(1, 1) form of ln r^2, and the structural residual's autocorrelation."""
    total = variance / noise + gamma**2 + 1
    return float(2 * gamma / (total + np.sqrt(total**2 - 4 * gamma**2)))


def lomnicki(values: Floats, root: float = 0.0) -> dict[str, float]:
    """Test the normality of an AR(1) series by its skewness and kurtosis (Lomnicki, 1961).

    Parameters
    ----------
    values : array in any unit, whose NaN are dropped
    root : float
        The series' first autocorrelation.

    Returns
    -------
    dict
        `skewness` and excess `kurtosis`; `S` and `K`, the same over their standard errors; and
        `N` = S^2 + K^2, which under normality is chi-square with two degrees of freedom.

    Examples
    --------
    >>> print(round(lomnicki(np.random.default_rng(1).normal(size=500))["N"], 2))
    3.05
    """
    values = values[~np.isnan(values)]
    shape = moments(values, excess=True)
    third, fourth = ((1 + root**k) / (1 - root**k) if abs(root) < 1 else np.nan for k in (3, 4))
    found = {
        "skewness": shape["skewness"],
        "kurtosis": shape["kurtosis"],
        "S": shape["skewness"] / np.sqrt(6 * third / len(values)),
        "K": shape["kurtosis"] / np.sqrt(24 * fourth / len(values)),
    }
    return found | {"N": found["S"] ** 2 + found["K"] ** 2}
