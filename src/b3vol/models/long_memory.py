"""Semiparametric estimators of the order of fractional integration, d, and a test of them."""

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.inference.memory import periodogram
from b3vol.models.search import minimise_on_grid

FEWEST_DAYS = 30
# Qu's 5% critical values, by the share of the lowest frequencies that the maximum leaves out.
_QU_LIMITS = {0.02: 1.252, 0.05: 1.155}


def gph(series: Floats, exponent: float = 0.8) -> float:
    """Estimate d by the log-periodogram regression of Geweke and Porter-Hudak (1983).

    Parameters
    ----------
    series : array of at least 30 values, in any unit
    exponent : float
        The lowest n^exponent Fourier frequencies are used.

    Returns
    -------
    float
        Minus the slope of ln I(w) on ln 4 sin^2(w / 2), where I is the periodogram.

    Raises
    ------
    NotEstimable
        If the series is short, constant or has gaps, or has no power at one of these frequencies.

    Examples
    --------
    >>> round(gph(np.random.default_rng(1).normal(size=2000).cumsum()), 1)
    1.0
    """
    frequencies, power = _lowest(series, exponent)
    return float(-np.polyfit(np.log(4 * np.sin(frequencies / 2) ** 2), np.log(power), 1)[0])


def local_whittle(series: Floats, exponent: float = 0.8) -> float:
    """Estimate d by the local Whittle likelihood (Robinson, 1995).

    Parameters
    ----------
    series : array of at least 30 values, in any unit
    exponent : float
        The lowest n^exponent Fourier frequencies are used.

    Returns
    -------
    float
        The d that minimises ln mean(w^2d I(w)) - 2 d mean(ln w), where I is the periodogram.

    Raises
    ------
    NotEstimable
        If the series is short, constant or has gaps, or has no power at one of these frequencies.

    Examples
    --------
    >>> round(local_whittle(np.random.default_rng(1).normal(size=2000).cumsum()), 1)
    1.0
    """
    frequencies, power = _lowest(series, exponent)
    logs = np.log(frequencies) - np.log(frequencies).mean()
    return minimise_on_grid(
        lambda d: np.log(np.mean(np.exp(2 * d * logs) * power)), np.linspace(-1, 2, 13)
    )


def qu_test(series: Floats, exponent: float = 0.7) -> tuple[float, bool]:
    """Test that one d fits all the low frequencies (Qu, 2011).

    Parameters
    ----------
    series : array of at least 30 values, in any unit
    exponent : float
        The lowest n^exponent Fourier frequencies are used.

    Returns
    -------
    statistic, rejects : float, bool
        W, and whether it rejects at 5%. Level shifts and trends do; white noise, with d = 0, not.

    Raises
    ------
    NotEstimable
        If the series is short, constant or has gaps, or has no power at one of these frequencies.

    Examples
    --------
    >>> qu_test(np.random.default_rng(1).normal(size=1000) + np.repeat([0, 1], 500))[1]
    True
    """
    frequencies, power = _lowest(series, exponent)
    logs = np.log(frequencies) - np.log(frequencies).mean()
    whitened = np.exp(2 * local_whittle(series, exponent) * logs) * power
    scores = np.cumsum(logs * (whitened / whitened.mean() - 1)) / np.sqrt(logs @ logs)
    trim = 0.02 if len(series) > 500 else 0.05
    statistic = float(np.abs(scores[max(int(trim * len(scores)), 1) - 1 :]).max())
    return statistic, statistic > _QU_LIMITS[trim]


def _lowest(series: Floats, exponent: float) -> tuple[Floats, Floats]:
    series = checked_series(series, FEWEST_DAYS)
    count = max(int(len(series) ** exponent), 3)
    frequencies, power = (values[:count] for values in periodogram(series))
    if not power.min() > 0:
        raise NotEstimable("the series is exactly periodic")
    return frequencies, power
