"""Confidence intervals for the quasi-maximum likelihood estimates (Ruiz, 1994)."""

from statistics import NormalDist

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.models.sv import NOISE_VARIANCE
from b3vol.models.sv.qml import SvFit

_FOURTH_CUMULANT = np.pi**4
# Crowded near zero, where the spectrum peaks.
_STEPS = (np.arange(1000) + 0.5) / 1000
_COSINES, _WEIGHTS = np.cos(np.pi * _STEPS**3), 3 * _STEPS**2 / len(_STEPS)


def ruiz_covariance(gamma: float, variance: float) -> Floats:
    """The limit of T Cov(gamma, variance): 2 A^-1 + A^-1 B A^-1.

    With g the spectrum of ln r^2, A averages (dg / g)(dg / g)' over frequencies, and B is b b'
    times the fourth cumulant of xi, where b averages dg / g^2.
    """
    return _sandwich(gamma, variance, 0.0)


def _sandwich(gamma: float, variance: float, decay: float) -> Floats:
    """`decay` is the IOs' information about gamma, per day. Its score is linear in xi, so it adds
    to A / 2 and leaves B alone.
    """
    gain = 1 / (1 + gamma**2 - 2 * gamma * _COSINES)
    spectrum = variance * gain + NOISE_VARIANCE
    scores = np.array([2 * variance * gain**2 * (_COSINES - gamma), gain]) / spectrum
    inverse = np.linalg.inv((scores * _WEIGHTS) @ scores.T + np.diag([2 * decay, 0]))
    tilt = inverse @ (scores / spectrum @ _WEIGHTS)
    return 2 * inverse + _FOURTH_CUMULANT * np.outer(tilt, tilt)


def standard_errors(fit: SvFit) -> Floats:
    """Of gamma and of the variance: Ruiz's, with what the decay of any IOs tells about gamma."""
    if fit.at_boundary or fit.gamma == 0:
        raise NotEstimable("the estimate lies on the boundary, where there is no interval")
    covariance = _sandwich(fit.gamma, fit.variance, fit.decay_information() / fit.count)
    return np.sqrt(np.diag(covariance) / fit.count)


def intervals(fit: SvFit, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
    """Symmetric in psi and omega, so that they stay inside the parameter space."""
    gamma_error, variance_error = NormalDist().inv_cdf((1 + confidence) / 2) * standard_errors(fit)
    psi = fit.psi + np.array([-1, 1]) * gamma_error * (1 + fit.psi**2) ** 1.5
    omega = fit.omega + np.array([-1, 1]) * min(variance_error / fit.variance, 50)
    gammas, variances = psi / np.sqrt(1 + psi**2), np.exp(omega)
    return {"gamma": (gammas[0], gammas[1]), "variance": (variances[0], variances[1])}
