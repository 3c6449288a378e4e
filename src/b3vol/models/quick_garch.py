"""GARCH, TARCH and EGARCH of order (1, 1) on compiled likelihoods, for fits that repeat daily.

The likelihoods, bounds and first variance are those of `garch.fit_garch`, which takes any order.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import log_ndtr

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.common.compiled import compiled
from b3vol.models.likelihoods import EGARCH, LARGEST_LOG, MEAN_SIZE, STATIONARY
from b3vol.models.spaces import ABSENT, Limits, Peak, Space, between

Kind = Literal["garch", "tarch", "egarch"]
FEWEST_DAYS = 50
_BACKCAST = 0.94 ** np.arange(75)
OMEGA, MEMORY = between("omega", 1e-8, 10), Limits(0, 1, "beta = 0", "persistence = 1")
# (alpha, beta): the usual peak, one of short memory, and a slow drift from the first variance.
_STARTS = [(0.08, 0.85), (0.1, 0.2), (0.005, 0.99)]
_SPACES = {
    "garch": Space(
        STATIONARY,
        [OMEGA, between("alpha", 0, 1), ABSENT, MEMORY],
        [(1 - a - b, a, 0, b / (1 - a)) for a, b in _STARTS],
    ),
    "tarch": Space(
        STATIONARY,
        [
            OMEGA,
            Limits(0, 0.5, "alpha = 0", "alpha = 1"),
            Limits(0, 1, "alpha + gamma = 0", "persistence = 1"),
            MEMORY,
        ],
        [(1 - a - b, a / 2, a / 2, b / (1 - a)) for a, b in _STARTS],
    ),
    "egarch": Space(
        EGARCH,
        [
            between("omega", -9.2, 9.2),
            between("alpha", 0, 2),
            between("gamma", -1, 1),
            between("beta", 0, 0.999),
        ],
        [(0, 0.15, -0.05, 0.93), (0, 0.2, 0, 0.4), (0, 0.02, -0.03, 0.99)],
    ),
}


@dataclass(frozen=True)
class QuickGarchFit:
    """The parameters are those of the returns divided by `scale`, their root mean square."""

    kind: Kind
    peak: Peak
    scale: float
    days: int

    @property
    def bounds(self) -> tuple[str, ...]:
        return self.peak.bounds

    @property
    def log_likelihood(self) -> float:
        return -self.days / 2 * (self.peak.loss + math.log(2 * math.pi * self.scale**2))

    @property
    def parameters(self) -> dict[str, float]:
        omega, alpha, gamma, beta = self.peak.point.tolist()
        if self.kind != "egarch":
            omega, alpha, falls, beta = coefficients(self.peak)
            alpha, gamma = (2 * alpha, 2 * (falls - alpha)) if self.kind == "tarch" else (alpha, 0)
        return {"omega": omega, "alpha": alpha, "gamma": gamma, "beta": beta}

    def ahead(self, returns: Floats, days: int) -> Floats:
        """The expected variance of each of the days that follow these returns."""
        scaled = returns / self.scale
        start = _backcast(scaled)
        if self.kind == "egarch":
            log_h, _ = _egarch_filter(scaled, math.log(start), self.peak.point)
            return self.scale**2 * _egarch_path(log_h, self.peak.point, days)
        omega, first, second, beta = coefficients(self.peak)
        news = _news(scaled, start, self.kind)
        following = last_level(omega + first * news[1] + second * news[2], beta, start)
        return self.scale**2 * reverting(following, omega, first + second + beta, days)


def fit_quick_garch(
    returns: Floats, kind: Kind = "garch", guess: QuickGarchFit | None = None
) -> QuickGarchFit:
    """Maximum likelihood. A `guess`, such as the day before's fit, is one more starting point."""
    returns = checked_series(returns, FEWEST_DAYS)
    scale = math.sqrt(returns @ returns / len(returns))
    scaled, earlier = returns / scale, guess.peak if guess else None
    start = _backcast(scaled)
    if kind == "egarch":
        start = math.log(start)
        peak = _SPACES[kind].highest_peak(
            scaled[None], start, earlier, lambda x: _egarch_filter(scaled, start, x)[1] < 0
        )
    else:
        peak = _SPACES[kind].highest_peak(_news(scaled, start, kind)[:, :-1].copy(), start, earlier)
    return QuickGarchFit(kind, peak, scale, len(returns))


def coefficients(peak: Peak) -> tuple[float, float, float, float]:
    """Those of a `STATIONARY` likelihood: the constant, its two kinds of news, and beta."""
    omega, u, v, w = peak.point.tolist()
    return omega, u, (1 - u) * v, (1 - u) * (1 - v) * w


@compiled()
def last_level(drive: Floats, beta: float, level: float) -> float:
    for push in drive:
        level = push + beta * level
    return level


def reverting(first: float, omega: float, persistence: float, days: int) -> Floats:
    path = [first]
    for _ in range(days - 1):
        path.append(omega + persistence * path[-1])
    return np.array(path)


def _backcast(returns: Floats) -> float:
    """`arch`'s first variance."""
    weights = _BACKCAST[: len(returns)]
    return max(float(weights @ returns[: len(weights)] ** 2 / weights.sum()), 1e-12)


def _news(returns: Floats, start: float, kind: Kind) -> Floats:
    """Each day's square over the day before's, with a last column for the day that follows.

    TARCH has twice the squares of rises and twice those of falls, so each has the variance as mean.
    """
    rows = np.zeros((3, len(returns) + 1))
    rows[1:, 0] = start
    rows[0, :-1] = rows[1, 1:] = squares = returns**2
    if kind == "tarch":
        rows[2, 1:] = 2 * squares * (returns < 0)
        rows[1, 1:] = 2 * squares - rows[2, 1:]
    return rows


@compiled(error_model="numpy")
def _egarch_filter(returns: Floats, start: float, x: Floats) -> tuple[float, float]:
    """The next log variance, and the mean log growth of an error in it (Wintenberger, 2013)."""
    log_h, growth = x[0] + x[3] * start, 0.0
    for value in returns:
        z = value * math.exp(-log_h / 2)
        news = x[1] * abs(z) + x[2] * z
        growth += math.log(abs(x[3] - news / 2) + 1e-300)
        log_h = x[0] + news - x[1] * MEAN_SIZE + x[3] * log_h
        if not abs(log_h) < LARGEST_LOG:
            return math.nan, math.nan
    return log_h, growth / len(returns)


def _egarch_path(log_h: float, x: Floats, days: int) -> Floats:
    """Each normal shock to come multiplies the variance by a factor whose mean is known."""
    omega, alpha, gamma, beta = x.tolist()
    weights = beta ** np.arange(days - 1)
    up, down = weights * (alpha + gamma), weights * (alpha - gamma)
    shocks = np.logaddexp(up**2 / 2 + log_ndtr(up), down**2 / 2 + log_ndtr(down))
    spread = np.append(0.0, np.cumsum(shocks - weights * alpha * MEAN_SIZE))
    return np.exp(reverting(log_h, omega, beta, days) + spread)
