"""ARFIMA(p <= 1, d, 0) on a compiled Whittle likelihood, for fits that repeat daily.

The likelihood, bounds and criterion are those of `arfima.select_arfima`, which takes any order.
"""

import math
from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.common.compiled import compiled
from b3vol.models.likelihoods import WHITTLE
from b3vol.models.long_memory import periodogram
from b3vol.models.spaces import ABSENT, Peak, Space, between

FEWEST_DAYS = 60
_D = between("d", -0.49, 0.99)
_FRACTIONAL = Space(WHITTLE, [_D, ABSENT], [(0.35, 0)])
# Long memory and a root near one look alike, so the search starts from each.
_WITH_ROOT = Space(WHITTLE, [_D, between("ar", -0.98, 0.98)], [(0.35, 0), (0, 0.85)])


@dataclass(frozen=True)
class QuickArfimaFit:
    """The peak's point is (d, ar), and its loss the log variance of the one-step error."""

    peak: Peak
    mean: float

    @property
    def bounds(self) -> tuple[str, ...]:
        return self.peak.bounds

    def ahead(self, series: Floats, days: int) -> tuple[Floats, Floats]:
        """The mean and the variance of each of the values that follow."""
        d, ar = self.peak.point.tolist()
        means, responses = _continued(series - self.mean, d, ar, days)
        return self.mean + means, math.exp(self.peak.loss) * np.cumsum(responses**2)


def fit_quick_arfima(series: Floats) -> QuickArfimaFit:
    """The order of least BIC."""
    series = checked_series(series, FEWEST_DAYS)
    frequencies, power = periodogram(series)
    cosines = np.cos(frequencies)
    data = np.array([power, np.log(2 - 2 * cosines), cosines])
    short, long = _FRACTIONAL.highest_peak(data), _WITH_ROOT.highest_peak(data)
    pays = short.loss - long.loss > math.log(len(series)) / len(series)
    return QuickArfimaFit(long if pays else short, float(series.mean()))


@compiled()
def _continued(series: Floats, d: float, ar: float, days: int) -> tuple[Floats, Floats]:
    """By the AR(infinity) form: the series' next values, and the responses to a shock."""
    n = len(series)
    weights, fractional = np.ones(n + days), 1.0
    for lag in range(1, n + days):
        following = fractional * (lag - 1 - d) / lag
        weights[lag], fractional = following - ar * fractional, following
    means, responses = np.zeros(days), np.zeros(days)
    responses[0] = 1.0
    for day in range(days):
        for t in range(n):
            means[day] -= weights[n + day - t] * series[t]
        for earlier in range(day):
            means[day] -= weights[day - earlier] * means[earlier]
            responses[day] -= weights[day - earlier] * responses[earlier]
    return means, responses
