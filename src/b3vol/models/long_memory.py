"""Semiparametric estimators of the order of fractional integration, d, and a test of them."""

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.inference.memory import periodogram
from b3vol.models.search import minimise_on_grid

__all__ = ["gph", "local_whittle", "periodogram", "qu_test"]

FEWEST_DAYS = 30
# Qu's 5% critical values, by the share of the lowest frequencies at which no sum may end.
_QU_LIMITS = {0.02: 1.252, 0.05: 1.155}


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


def qu_test(series: Floats, exponent: float = 0.7) -> tuple[float, bool]:
    """Qu's (2011) W, and whether it rejects at 5% that one d fits all the low frequencies.

    Level shifts and trends are rejected. White noise is not: its one d is zero.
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
