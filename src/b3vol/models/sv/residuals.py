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
    """The inverse transform gives xi the moments of a log chi-square, and undoes the log square."""
    scale = np.sqrt(NOISE_VARIANCE / states.irregular[~np.isnan(states.irregular)].var())
    irregular = (1.0 - 2 * (returns < 0)) * np.exp((states.irregular * scale + NOISE_MEAN) / 2)
    return Residuals(irregular, states.structural / (states.structural.std() or 1))


def structural_deviations(
    length: int,
    gamma: float,
    variance: float,
    start: Start = "diffuse",
    noise: float = NOISE_VARIANCE,
) -> Floats:
    """The deviation of each date's smoothed shock, which shrinks towards both ends of the series.

    A smoothed shock's variance equals its covariance with the true shock, and so equals what the
    smoother makes of that shock's own trace in ln r^2.
    """
    trace, variances = gamma ** np.arange(length), np.full(length, np.nan)
    for t in range(1, length):
        y = np.concatenate([np.zeros(t), variance * trace[: length - t]])
        variances[t] = known_states(y, gamma, variance, start, noise).structural[t]
    return np.sqrt(variances)


def moving_average_root(gamma: float, variance: float, noise: float = NOISE_VARIANCE) -> float:
    """theta in the ARMA(1, 1) form of ln r^2, and the structural residual's autocorrelation."""
    total = variance / noise + gamma**2 + 1
    return float(2 * gamma / (total + np.sqrt(total**2 - 4 * gamma**2)))


def lomnicki(values: Floats, root: float = 0.0) -> dict[str, float]:
    """Skewness and excess kurtosis, and S and K: the same over their errors for a normal AR(1).

    N = S^2 + K^2 is then chi-square with two degrees of freedom.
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
