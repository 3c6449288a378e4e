"""ARFIMA(p, d, q), optionally plus white noise, by Whittle's likelihood.

On log variance this is the long-memory stochastic volatility model of Breidt, Crato and de Lima
(1998). With z = exp(-iw), the spectrum is proportional to

    |1 - z|^-2d |1 + sum ma_k z^k|^2 / |1 - sum ar_k z^k|^2 + noise.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.inference.memory import periodogram
from b3vol.models import likelihoods
from b3vol.models.likelihoods import Likelihood, Problem
from b3vol.models.search import Limits, Space, between, lag_names

FEWEST_DAYS = 60
_FACTOR_POINTS = 2**15


@dataclass(frozen=True)
class Arfima:
    """A model. `noise` is the white noise's variance over that of the ARFIMA innovations."""

    d: float
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    noise: float = 0.0

    def short_memory(self, z: np.ndarray) -> Floats:
        """The spectrum times |1 - z|^2d."""
        moving = np.polynomial.polynomial.polyval(z, [1, *self.ma])
        auto = np.polynomial.polynomial.polyval(z, [-1, *self.ar])
        return np.abs(moving / auto) ** 2 + self.noise * np.abs(1 - z) ** (2 * self.d)

    def whitening(self, length: int) -> Floats:
        """The first weights of the AR(infinity) filter that turns the series into innovations."""
        lags = np.arange(1, length)
        fractional = np.append(1.0, np.cumprod((lags - 1 - self.d) / lags))
        if not self.noise:
            weights = np.convolve(fractional, [1, *(-c for c in self.ar)])[:length]
            return likelihoods.recurse(weights, -np.array(self.ma, dtype=float), 0.0)
        points = max(_FACTOR_POINTS, 4 * length)
        z = np.exp(-2j * np.pi * np.fft.rfftfreq(points))
        z[0] = np.exp(-1j / points)  # A negative d would put a pole at zero.
        # Kolmogorov's factorisation: the causal half of the cepstrum is the filter's logarithm.
        cepstrum = np.fft.irfft(np.log(self.short_memory(z)))
        cepstrum[0] = cepstrum[points // 2 :] = 0
        short = np.fft.irfft(np.exp(-np.fft.rfft(cepstrum)))[:length]
        return np.convolve(fractional, short)[:length]


@dataclass(frozen=True)
class ArfimaFit:
    """`variance` is that of the one-step forecast error; `bounds` names those the fit is on."""

    model: Arfima
    mean: float
    variance: float
    bic: float
    bounds: tuple[str, ...] = ()

    @property
    def parameters(self) -> dict[str, float]:
        model = self.model
        found = {"p": len(model.ar), "d": model.d, "q": len(model.ma)}
        found |= {f"ar[{lag}]": c for lag, c in enumerate(model.ar, 1)}
        found |= {f"ma[{lag}]": c for lag, c in enumerate(model.ma, 1)}
        return found | {"noise": model.noise, "mean": self.mean, "variance": self.variance}

    def forecasts(self, series: Floats) -> Floats:
        """Each value's forecast from all those before it; the first is the mean."""
        weights = -self.model.whitening(len(series))
        weights[0] = 0
        return self.mean + np.convolve(weights, series - self.mean)[: len(series)]

    def ahead(self, series: Floats, days: int) -> tuple[Floats, Floats]:
        """The mean and the variance of each of the `days` values that follow the series."""
        weights = -self.model.whitening(len(series) + days)[1:]
        from_the_past = np.convolve(weights, series - self.mean, "valid")
        means = likelihoods.recurse(from_the_past, weights[:days], 0.0)
        responses = likelihoods.recurse(np.eye(1, days)[0], weights[:days], 0.0)
        return self.mean + means, self.variance * np.cumsum(responses**2)


def fit_arfima(series: Floats, p: int = 0, q: int = 0, noise: bool = False) -> ArfimaFit:
    """Fit the given orders. The arguments and the result are those of `select_arfima`."""
    return _least_bic(series, [(p, q)], noise)


def select_arfima(
    series: Floats, most_p: int = 2, most_q: int = 2, noise: bool = False
) -> ArfimaFit:
    """Fit ARFIMA at each order by Whittle's likelihood, and keep the fit of least BIC.

    Parameters
    ----------
    series : array of at least 60 values, such as log realized variances
    most_p, most_q : int
        The largest AR and MA orders to try.
    noise : bool
        Whether the series is observed with white noise.

    Returns
    -------
    ArfimaFit
        Its `forecasts(series)` and the means of `ahead(series, days)` are in the series' unit.

    Raises
    ------
    NotEstimable
        If the series is short, constant or has gaps, or the fit converges at no order.

    Examples
    --------
    >>> fit = select_arfima(np.random.default_rng(1).normal(size=500))
    >>> round(fit.model.d, 2), fit.model.ar, fit.model.ma
    (-0.06, (), ())
    """
    return _least_bic(series, list(product(range(most_p + 1), range(most_q + 1))), noise)


def _least_bic(series: Floats, orders: list[tuple[int, int]], noise: bool) -> ArfimaFit:
    series = checked_series(series, FEWEST_DAYS)
    frequencies, power = periodogram(series)
    rows = [power, np.log(2 - 2 * np.cos(frequencies))]
    for lag in range(1, max(map(max, orders), default=0) + 1):
        rows += [np.cos(lag * frequencies), np.sin(lag * frequencies)]
    data, mean, fits = np.array(rows), float(series.mean()), []
    for p, q in orders:
        problem = Problem(Likelihood.WHITTLE.value, data, 0.0, p, q)
        with suppress(NotEstimable):
            peak = _space(p, q, noise).highest_peak(problem)
            d, *lags, share = peak.coefficients.tolist()
            model = Arfima(d, tuple(lags[:p]), tuple(-c for c in lags[p:]), share / (1 - share))
            bic = len(series) * peak.loss + (1 + p + q + int(noise)) * math.log(len(series))
            fits.append(ArfimaFit(model, mean, math.exp(peak.loss), bic, peak.bounds))
    if not fits:
        raise NotEstimable("the fit did not converge")
    return min(fits, key=lambda fit: fit.bic)


@cache
def _space(p: int, q: int, noise: bool) -> Space:
    """d, the partial autocorrelations of the AR and the MA part, and noise / (1 + noise)."""
    limits = [between("d", -0.49, 0.99)]
    limits += [between(name, -0.98, 0.98) for name in lag_names("ar", p) + lag_names("ma", q)]
    limits.append(Limits(0, 0.999, "noise = 0", "noise = 999") if noise else Limits(0, 0))
    # Long memory and an AR root near one look alike, so the search starts from each.
    starts = np.zeros((2 if p else 1, len(limits)))
    starts[0, 0] = 0.35
    starts[1:, 1] = 0.85
    starts[1:, 1 + p] = 0.4  # The first MA variable, or else the noise's, which is set next.
    starts[:, -1] = 0.3 if noise else 0.0
    return Space(limits, starts.tolist())
