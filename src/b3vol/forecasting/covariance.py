"""The forecast covariance matrix, made to be safe in an optimiser.

An optimiser leans on whichever variance or correlation is too low by chance. So the matrix starts
from slow estimates, lifted or lowered together to today's level, and only departs from them where a
ticker's own forecast demands it. docs/methods/risk.md has the formula and the evidence.
"""

from collections.abc import Iterator

import numpy as np

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.forecasting.panel import SMOOTHING, Panel

# A ticker that has not traded for so many days has no current covariances.
MOST_IDLE_DAYS = 22
# Every variance stays between these multiples of the ticker's own forecast.
_LEAST, _MOST = 0.8, 2.0
# A target below one keeps the matrix positive definite even if two tickers are copies.
_HIGHEST_TARGET = 0.9


def covariance_forecasts(
    panel: Panel, rows: Ints, smoothing: float = SMOOTHING, horizon_place: int = 0
) -> Iterator[tuple[Mask, Floats]]:
    """Yield, after each of these rising rows, which tickers are current, and their matrix."""
    usual = panel.usual_variances(smoothing)
    for row, found in zip(rows, panel.correlations(rows, smoothing), strict=True):
        own = panel.variances[row, :, horizon_place]
        earlier = panel.positions[row - MOST_IDLE_DAYS] if row >= MOST_IDLE_DAYS else -1
        current = (panel.positions[row] > earlier) & (own > 0)
        if not current.any():
            yield current, np.empty((0, 0))
            continue
        shrunk = shrunk_correlations(found[np.ix_(current, current)], min(row, 1 / (1 - smoothing)))
        yield current, _matrix(own[current], usual[row, current], shrunk)


def shrunk_correlations(found: Floats, days: float) -> Floats:
    """Move correlations towards their mean, the more so with more tickers and fewer `days`."""
    count = len(found)
    mean = (found.sum() - count) / max(count * (count - 1), 1)
    target = np.where(np.eye(count, dtype=bool), 1, np.clip(mean, 0, _HIGHEST_TARGET))
    return found + count / (count + days) * (target - found)


def _matrix(own: Floats, usual: Floats, correlations: Floats) -> Floats:
    known = usual > 0
    level = np.exp(np.median(np.log(own[known] / usual[known]))) if known.any() else 1.0
    common = np.minimum(np.where(known, level * usual, own), _MOST * own)
    excess = np.maximum(_LEAST * own - common, 0)
    # The excess is correlated too, so that two tickers in one storm do not seem to part ways.
    matrix = correlations * sum(np.sqrt(np.outer(part, part)) for part in (common, excess))
    return (matrix + matrix.T) / 2
