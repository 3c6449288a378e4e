"""Confidence intervals for the quasi-maximum likelihood estimates (Ruiz, 1994)."""

from statistics import NormalDist

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.models.sv import NOISE_VARIANCE
from b3vol.models.sv.qml import SvFit

_FOURTH_CUMULANT = np.pi**4
# The frequencies of the integrals are crowded near zero, where the spectrum peaks.
_STEPS = (np.arange(1000) + 0.5) / 1000
_COSINES, _WEIGHTS = np.cos(np.pi * _STEPS**3), 3 * _STEPS**2 / len(_STEPS)


def ruiz_covariance(gamma: float, variance: float, decay: float = 0.0) -> Floats:
    """Compute the limit of T Cov(gamma, variance), which is 2 A^-1 + A^-1 B A^-1.

    With g the spectrum of ln r^2, A averages (dg / g)(dg / g)' over frequencies, and B is b b'
    times the fourth cumulant of xi, where b averages dg / g^2.

    Parameters
    ----------
    gamma, variance : float
        The autoregressive root of h, and the variance of its shocks.
    decay : float
        The IOs' information about gamma, per day. Its score is linear in xi, so it adds to A / 2
        and leaves B alone.

    Returns
    -------
    array of shape (2, 2)

    Examples
    --------
    >>> np.sqrt(np.diag(ruiz_covariance(0.95, 0.09)) / 1000).round(3)
    array([0.021, 0.043])
    """
    gain = 1 / (1 + gamma**2 - 2 * gamma * _COSINES)
    spectrum = variance * gain + NOISE_VARIANCE
    scores = np.array([2 * variance * gain**2 * (_COSINES - gamma), gain]) / spectrum
    inverse = np.linalg.inv((scores * _WEIGHTS) @ scores.T + np.diag([2 * decay, 0]))
    tilt = inverse @ (scores / spectrum @ _WEIGHTS)
    return 2 * inverse + _FOURTH_CUMULANT * np.outer(tilt, tilt)


def standard_errors(fit: SvFit) -> Floats:
    """Ruiz's errors of gamma and the variance, with what the IOs' decay tells about gamma."""
    if fit.at_boundary or fit.gamma == 0:
        raise NotEstimable("the estimate lies on the boundary, where there is no interval")
    covariance = ruiz_covariance(fit.gamma, fit.variance, fit.decay_information() / fit.count)
    return np.sqrt(np.diag(covariance) / fit.count)


def intervals(fit: SvFit, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
    """Compute intervals that are symmetric in psi and omega, and so stay in the parameter space.

    Parameters
    ----------
    fit : SvFit
    confidence : float between 0 and 1

    Returns
    -------
    dict
        The lower and upper limits of `gamma` and of `variance`.

    Raises
    ------
    NotEstimable
        If the fit lies on a boundary.

    Examples
    --------
    >>> from b3vol.models.sv.qml import fit_sv
    >>> from b3vol.models.sv.simulate import simulate_sv
    >>> fit = fit_sv(simulate_sv(np.random.default_rng(1), 2000, 0.95, 0.3)[0])
    >>> np.round(intervals(fit)["gamma"], 2)
    array([0.93, 0.98])
    """
    gamma_error, variance_error = NormalDist().inv_cdf((1 + confidence) / 2) * standard_errors(fit)
    psi = fit.psi + np.array([-1, 1]) * gamma_error * (1 + fit.psi**2) ** 1.5
    omega = fit.omega + np.array([-1, 1]) * min(variance_error / fit.variance, 50)
    gammas, variances = psi / np.sqrt(1 + psi**2), np.exp(omega)
    return {"gamma": (gammas[0], gammas[1]), "variance": (variances[0], variances[1])}
