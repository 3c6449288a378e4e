"""Value at risk and expected shortfall, from a forecast variance and past shocks."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy.special import gammaln, stdtrit

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import check_choice

Tails = Literal["student", "historical"]
WARM_UP = 22  # Days before the first shock.
MEMORY = 1000  # The most shocks that shape the tails.
# Below 4 degrees of freedom, a t of fixed variance has a lower value at risk, not a higher.
_FREEDOMS = 1 / np.linspace(1 / 4, 1 / 100, 25)
_SCALES = np.geomspace(0.6, 1.6, 15)
# Gauss-Legendre nodes in u, where the tail's probability is its level times u^4.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
# If log returns follow Student's t, a short position's mean loss is infinite. So a rise stops at
# this many times the value at risk's, which at 99% leaves out under a thousandth of the tail.
_LARGEST_RISE = 6


@dataclass(frozen=True)
class Risk:
    """Losses in the unit of the positions, shaped like the exposures that gave them."""

    value_at_risk: Floats
    expected_shortfall: Floats


def recent_level(variances: Floats, smoothing: float) -> Floats:
    """For each day, an exponential mean of the earlier days' variances."""
    means = pd.Series(variances).ewm(alpha=1 - smoothing, min_periods=WARM_UP, ignore_na=True)
    so_far = np.nancumsum(variances) / np.maximum(np.cumsum(~np.isnan(variances)), 1)
    # Without a floor, the first move after weeks of none would be an infinite shock.
    level = np.maximum(means.mean().to_numpy(), 0.01 * so_far)
    return np.append(np.nan, np.where(level > 0, level, np.nan)[:-1])


def shocks(returns: Floats, variances: Floats, smoothing: float) -> Floats:
    """Each return over the root of the `recent_level` of the variances."""
    return returns / np.sqrt(recent_level(variances, smoothing))


def fewest_days(level: float, tails: Tails) -> int:
    """The days that the tails need. Historical ones need two shocks beyond the quantile."""
    check_choice("tails", tails, get_args(Tails))
    return WARM_UP + (round(2 / (1 - level)) + 1 if tails == "historical" else 30)


def tail_risk(
    variances: Floats, past: Floats, origins: Ints, level: float = 0.99, tails: Tails = "student"
) -> Risk:
    """Compute the risk of a long position, from `variances` with a row for each origin.

    An origin sees the shocks of `past` before its position. Scaled to a variance of one, they give
    the shape of the log return's distribution at every horizon.
    """
    return position_risk(1.0, np.sqrt(variances), past, origins, level, tails)


def position_risk(
    positions: float | Floats,
    exposures: Floats,
    past: Floats,
    origins: Ints,
    level: float,
    tails: Tails,
) -> Risk:
    """Compute what positions lose when their holder has a bad shock, as `tail_risk` describes.

    `exposures` are their log returns for a shock of one, with a row for each origin. A lone short
    position's is minus its standard deviation, and its `past` shocks have their signs reversed.
    """
    check_choice("tails", tails, get_args(Tails))
    # Each gives the value at risk's quantile, those beyond it, and their weights in the shortfall.
    quantiles = {"student": _student, "historical": _historical}[tails]
    limits, tail, weights = quantiles(past, origins, level)
    at_limit = exposures * limits[:, None]
    mean_beyond = np.zeros_like(at_limit)
    for shock, weight in zip(tail.T, weights, strict=True):
        move = np.minimum(exposures * shock[:, None], _LARGEST_RISE * np.abs(at_limit))
        mean_beyond += weight * np.expm1(move)
    return Risk(-positions * np.expm1(at_limit), -positions * mean_beyond)


def degrees_of_freedom(past: Floats, origins: Ints) -> Floats:
    """Fit Student's t by maximum likelihood on a grid, whose running sums serve every origin."""
    freedom, scale = (grid.ravel() for grid in np.meshgrid(_FREEDOMS, _SCALES))
    spread = scale**2 * (freedom - 2)
    constant = gammaln((freedom + 1) / 2) - gammaln(freedom / 2) - np.log(spread) / 2
    starts = np.maximum(origins - MEMORY, 0)
    first = starts.min()
    seen, ends = past[first : origins.max()], np.array([starts, origins]) - first
    terms = np.log1p(np.outer(np.nan_to_num(seen**2), 1 / spread))
    counts = np.diff(np.append(0, np.cumsum(~np.isnan(seen)))[ends], axis=0).T
    if len(origins) == 1:
        sums = terms.sum(axis=0)
    else:
        running = np.vstack([np.zeros(len(freedom)), terms.cumsum(axis=0)])
        sums = running[ends[1]] - running[ends[0]]
    return freedom[(counts * constant - (freedom + 1) / 2 * sums).argmax(axis=1)]


def _student(past: Floats, origins: Ints, level: float) -> tuple[Floats, Floats, Floats]:
    freedoms, which = np.unique(degrees_of_freedom(past, origins), return_inverse=True)
    nodes = (_NODES + 1) / 2
    chances = (1 - level) * np.append(1, nodes**4)
    quantiles = (stdtrit(freedoms[:, None], chances) * np.sqrt(1 - 2 / freedoms[:, None]))[which]
    return quantiles[:, 0], quantiles[:, 1:], 2 * nodes**3 * _WEIGHTS


def _historical(past: Floats, origins: Ints, level: float) -> tuple[Floats, Floats, Floats]:
    chances = (1 - level) * np.append(1, (np.arange(50) + 0.5) / 50)
    quantiles = np.full((len(origins), len(chances)), np.nan)
    for row, origin in enumerate(origins):
        seen = past[max(origin - MEMORY, 0) : origin]
        seen = seen[~np.isnan(seen)]
        if seen.any():
            # With Weibull's positions, a new shock falls below a quantile at its stated rate.
            quantiles[row] = np.quantile(seen, chances, method="weibull")
            quantiles[row] /= np.sqrt(np.mean(seen**2))
    return quantiles[:, 0], quantiles[:, 1:], np.full(50, 1 / 50)
