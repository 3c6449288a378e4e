"""The order of fractional integration, d, net of what only looks like long memory.

Whittle's likelihood is profiled over d for a spectrum proportional to

    |1 - z|^-2d / |1 - root z|^2 + shifts / (n w^2) + noise,    z = exp(-iw).

At d = 0 this is an AR(1) with level shifts, whose term is that of Hou and Perron (2014).
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.special import chdtri

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.inference.effects import Effect

FEWEST_DAYS = 60
# A negative d would let a root near one cancel it, and pass for any positive d.
_ORDERS = np.linspace(0, 1, 21)
# Denser towards one, where the likelihood is sharper.
_ROOTS = np.sin(np.linspace(-0.7, 1.45, 44))
_SHIFTS = np.append(0, np.geomspace(0.3, 3000, 11))
_NOISES = np.append(0, np.geomspace(0.25, 32, 8))
_MONTH = 22


def periodogram(series: Floats) -> tuple[Floats, Floats]:
    """The Fourier frequencies strictly between 0 and pi, and |DFT|^2 / n at each."""
    n = len(series)
    index = np.arange(1, (n + 1) // 2)
    return 2 * np.pi * index / n, np.abs(np.fft.rfft(series - series.mean())[index]) ** 2 / n


def net_memory(series: pd.DataFrame, noise: bool = False) -> Effect:
    """The d that the columns share, with its 95% likelihood-ratio interval. Rows are days.

    Each column has its own root and shifts, and with `noise` its own white noise. A column's
    missing days are closed up, and a column that is too short or constant is left out.
    """
    series = series.loc[:, (series.count() >= FEWEST_DAYS) & (series.nunique() > 2)]
    if series.empty:
        return Effect()
    by_length: dict[int, list[Floats]] = {}
    for _, column in series.items():
        by_length.setdefault(column.count(), []).append(column.dropna().to_numpy())
    total = np.hstack([deviances(group, noise) for group in by_length.values()]).sum(axis=1)
    return profile_interval(total / _repetition(series), len(series.dropna(how="all")))


def deviances(series: Sequence[Floats], noise: bool = False) -> Floats:
    """Minus twice the best log-likelihood at each d, by series. They share one length."""
    spectra = [periodogram(checked_series(values, FEWEST_DAYS)) for values in series]
    frequencies, power = spectra[0][0], np.column_stack([power for _, power in spectra])
    short = 1 / (1 + _ROOTS[:, None] ** 2 - 2 * _ROOTS[:, None] * np.cos(frequencies))
    shifts = _SHIFTS[:, None] / (len(series[0]) * frequencies**2)
    added = np.concatenate([shifts + level for level in (_NOISES if noise else [0])])
    best = []
    for d in _ORDERS:
        persistent = short * (2 * np.sin(frequencies / 2)) ** (-2 * d)
        shapes = (persistent[:, None] + added).reshape(-1, len(frequencies))
        fits = np.log((1 / shapes) @ power) + np.log(shapes).mean(axis=1, keepdims=True)
        best.append(fits.min(axis=0))
    return 2 * len(frequencies) * np.array(best)


def profile_interval(deviance: Floats, days: int) -> Effect:
    """From the least to the greatest d that the likelihood ratio does not reject."""
    orders = np.linspace(0, 1, 1001)
    curve = CubicSpline(_ORDERS, deviance)(orders)
    kept = orders[curve <= curve.min() + chdtri(1, 0.05)]
    return Effect(float(orders[curve.argmin()]), float(kept[0]), float(kept[-1]), days)


def _repetition(series: pd.DataFrame) -> float:
    """How many times the columns tell the same thing: from 1 if unrelated to their number.

    Periodograms correlate as the square of the series do. Monthly means bring out the low
    frequencies, which decide d and at which tickers move together most.
    """
    monthly = series.groupby(np.arange(len(series)) // _MONTH).mean()
    return float((monthly.corr().fillna(1) ** 2).sum().mean())
