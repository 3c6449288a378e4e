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
# The roots are denser towards one, where the likelihood is sharper.
_ROOTS = np.sin(np.linspace(-0.7, 1.45, 44))
_SHIFTS = np.append(0, np.geomspace(0.3, 3000, 11))
_NOISES = np.append(0, np.geomspace(0.25, 32, 8))
_MONTH = 22


def periodogram(series: Floats) -> tuple[Floats, Floats]:
    """Give the Fourier frequencies strictly between 0 and pi, and |DFT|^2 / n at each."""
    n = len(series)
    index = np.arange(1, (n + 1) // 2)
    return 2 * np.pi * index / n, np.abs(np.fft.rfft(series - series.mean())[index]) ** 2 / n


def net_memory(series: pd.DataFrame, noise: bool = False) -> Effect:
    """Estimate the d that the columns share, each with its own AR(1) root and level shifts.

    Parameters
    ----------
    series : DataFrame, days by tickers
        Such as log variances. Missing days are closed up, and a column that is constant or has
        fewer than 60 days is left out.
    noise : bool
        Whether each column also holds white noise.

    Returns
    -------
    Effect
        The `estimate` of d, from 0 to 1, with its 95% likelihood-ratio limits `lower` and `upper`.

    Raises
    ------
    NotEstimable
        If a value is infinite, such as the logarithm of a zero variance.

    Examples
    --------
    >>> net_memory(pd.DataFrame(np.random.default_rng(0).normal(size=(500, 2)))).lower
    0.0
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
    """Compute minus twice the best log-likelihood at each d, for series of one length."""
    spectra = [periodogram(checked_series(values, FEWEST_DAYS)) for values in series]
    frequencies = spectra[0][0]
    power = np.column_stack([power for _, power in spectra])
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
    """Find the best d, and the least and greatest that the likelihood ratio does not reject."""
    orders = np.linspace(0, 1, 1001)
    curve = CubicSpline(_ORDERS, deviance)(orders)
    kept = orders[curve <= curve.min() + chdtri(1, 0.05)]
    return Effect(float(orders[curve.argmin()]), float(kept[0]), float(kept[-1]), days)


def _repetition(series: pd.DataFrame) -> float:
    """Measure the columns' redundancy: 1 if they are unrelated, and their number if all alike.

    Periodograms correlate as the square of the series do. Monthly means bring out the low
    frequencies, which decide d and at which tickers move together most.
    """
    monthly = series.groupby(np.arange(len(series)) // _MONTH).mean()
    return float((monthly.corr().fillna(1) ** 2).sum().mean())
