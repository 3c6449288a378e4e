"""Semiparametric estimators of the order of fractional integration, d."""

import numpy as np

from b3vol.arrays import Floats
from b3vol.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.models.search import minimise_on_grid

FEWEST_DAYS = 30


def periodogram(series: Floats) -> tuple[Floats, Floats]:
    """The Fourier frequencies strictly between 0 and pi, and |DFT|^2 / n at each."""
    n = len(series)
    index = np.arange(1, (n + 1) // 2)
    return 2 * np.pi * index / n, np.abs(np.fft.rfft(series - series.mean())[index]) ** 2 / n


def gph(series: Floats, exponent: float = 0.8) -> float:
    """Minus the slope of ln I(w) on ln 4 sin^2(w / 2), over the first n^exponent frequencies.

    Geweke and Porter-Hudak (1983).
    """
    frequencies, power = _lowest(series, exponent)
    return float(-np.polyfit(np.log(4 * np.sin(frequencies / 2) ** 2), np.log(power), 1)[0])


def local_whittle(series: Floats, exponent: float = 0.8) -> float:
    """The d that minimises ln mean(w^2d I(w)) - 2 d mean(ln w) (Robinson, 1995)."""
    frequencies, power = _lowest(series, exponent)
    logs = np.log(frequencies) - np.log(frequencies).mean()
    return minimise_on_grid(
        lambda d: np.log(np.mean(np.exp(2 * d * logs) * power)), np.linspace(-1, 2, 13)
    )


def _lowest(series: Floats, exponent: float) -> tuple[Floats, Floats]:
    series = checked_series(series, FEWEST_DAYS)
    count = max(int(len(series) ** exponent), 3)
    frequencies, power = (values[:count] for values in periodogram(series))
    if not power.min() > 0:
        raise NotEstimable("the series is exactly periodic")
    return frequencies, power
