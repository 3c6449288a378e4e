"""ARFIMA(p, d, q), optionally plus white noise, by Whittle's likelihood.

On log variance this is the long-memory stochastic volatility model of Breidt, Crato and de Lima
(1998). With z = exp(-iw), the spectrum is proportional to

    |1 - z|^-2d |1 + sum ma_k z^k|^2 / |1 - sum ar_k z^k|^2 + noise.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import minimize

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.models.long_memory import periodogram

FEWEST_DAYS = 60
_D_BOUNDS = (-0.49, 0.99)
_PARTIAL_BOUNDS = (-0.98, 0.98)
_NOISE_SHARE_BOUNDS = (0.0, 0.999)
_FACTOR_POINTS = 2**15


@dataclass(frozen=True)
class Arfima:
    """`noise` is the white noise's variance over that of the ARFIMA innovations."""

    d: float
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    noise: float = 0.0

    def short_memory(self, z: np.ndarray) -> Floats:
        """The spectrum times |1 - z|^2d."""
        moving, auto = (
            np.abs(sum((c * z**k for k, c in enumerate(terms, 1)), np.ones_like(z))) ** 2
            for terms in (self.ma, [-c for c in self.ar])
        )
        return moving / auto + self.noise * np.abs(1 - z) ** (2 * self.d)

    def whitening(self, length: int) -> Floats:
        """The first weights of the AR(infinity) filter that turns the series into innovations."""
        points = max(_FACTOR_POINTS, 4 * length)
        z = np.exp(-2j * np.pi * np.fft.rfftfreq(points))
        z[0] = np.exp(-1j / points)  # A negative d would put a pole at zero.
        # Kolmogorov's factorisation: the causal half of the cepstrum is the filter's logarithm.
        cepstrum = np.fft.irfft(np.log(self.short_memory(z)))
        cepstrum[0] = cepstrum[points // 2 :] = 0
        short = np.fft.irfft(np.exp(-np.fft.rfft(cepstrum)))[:length]
        lags = np.arange(1, length)
        fractional = np.append(1.0, np.cumprod((lags - 1 - self.d) / lags))
        return np.convolve(fractional, short)[:length]


@dataclass(frozen=True)
class ArfimaFit:
    model: Arfima
    mean: float
    # Of the one-step forecast error.
    variance: float
    bic: float

    @property
    def parameters(self) -> dict[str, float]:
        model = self.model
        lags = {
            f"{name}[{k}]": c
            for name in ("ar", "ma")
            for k, c in enumerate(getattr(model, name), 1)
        }
        orders = {"p": len(model.ar), "d": model.d, "q": len(model.ma)}
        return {
            **orders,
            **lags,
            "noise": model.noise,
            "mean": self.mean,
            "variance": self.variance,
        }

    def forecasts(self, series: Floats) -> Floats:
        """Each value's forecast from all those before it; the first is the mean."""
        weights = -self.model.whitening(len(series))
        weights[0] = 0
        return self.mean + np.convolve(weights, series - self.mean)[: len(series)]


def fit_arfima(series: Floats, p: int = 0, q: int = 0, noise: bool = False) -> ArfimaFit:
    series = checked_series(series, FEWEST_DAYS)
    frequencies, power = periodogram(series)
    z = np.exp(-1j * frequencies)
    log_gain = 2 * np.log(np.abs(1 - z))

    def model(x: Floats) -> Arfima:
        ar, ma = _from_partials(x[1 : 1 + p]), -_from_partials(x[1 + p : 1 + p + q])
        return Arfima(x[0], tuple(ar), tuple(ma), x[-1] / (1 - x[-1]) if noise else 0.0)

    def log_variance(x: Floats) -> float:
        shape = np.log(model(x).short_memory(z)) - x[0] * log_gain
        return float(np.log(np.mean(power / np.exp(shape))) + shape.mean())

    bounds = [_D_BOUNDS, *[_PARTIAL_BOUNDS] * (p + q), *[_NOISE_SHARE_BOUNDS] * noise]
    # Long memory and a root near one look alike, so the search starts from each.
    starts = [[0.35, *[0.0] * (p + q), *[0.3] * noise]]
    if p:
        starts.append(
            [0.0, 0.85, *[0.0] * (p - 1), *[0.4] * min(q, 1), *[0.0] * (q - 1), *[0.3] * noise]
        )
    results = [
        minimize(
            log_variance, x, method="SLSQP", bounds=bounds, tol=1e-12, options={"maxiter": 300}
        )
        for x in starts
    ]
    converged = [result for result in results if result.success]
    if not converged:
        raise NotEstimable("the fit did not converge")
    best = min(converged, key=lambda result: result.fun)
    bic = len(series) * best.fun + len(bounds) * np.log(len(series))
    return ArfimaFit(model(best.x), float(series.mean()), float(np.exp(best.fun)), float(bic))


def select_arfima(
    series: Floats, most_p: int = 2, most_q: int = 2, noise: bool = False
) -> ArfimaFit:
    """The orders of least BIC, among those whose fit converges."""
    series = checked_series(series, FEWEST_DAYS)
    fits = []
    for p, q in product(range(most_p + 1), range(most_q + 1)):
        try:
            fits.append(fit_arfima(series, p, q, noise))
        except NotEstimable:
            continue
    if not fits:
        raise NotEstimable("the fit did not converge at any order")
    return min(fits, key=lambda fit: fit.bic)


def _from_partials(partials: Floats) -> Floats:
    """Stationary AR coefficients from partial autocorrelations in (-1, 1)."""
    coefficients = np.empty(0)
    for partial in partials:
        coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
    return coefficients
