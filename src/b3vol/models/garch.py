"""ARCH, GARCH, TARCH (GJR) and EGARCH of any order, with zero mean and normal errors."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal, get_args

import numpy as np
from scipy.special import log_ndtr

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series, checked_variances
from b3vol.errors import check_choice
from b3vol.models import likelihoods
from b3vol.models.likelihoods import MEAN_SIZE, Likelihood, Problem
from b3vol.models.search import Limits, Peak, Space, between, lag_names

Kind = Literal["arch", "garch", "tarch", "egarch"]
FEWEST_DAYS = 50
_BACKCAST_WEIGHTS = 0.94 ** np.arange(75)
# The usual maximum, one of short memory, and a slow drift from the first variance.
_ALPHA_BETA_STARTS = [(0.08, 0.85), (0.1, 0.2), (0.005, 0.99)]
_ALPHA_GAMMA_BETA_STARTS = [(0.15, -0.05, 0.93), (0.2, 0, 0.4), (0.02, -0.03, 0.99)]


@dataclass(frozen=True)
class GarchFit:
    """A fit to `days` returns divided by `scale`, their root mean square.

    `backcast` is their variance before the first day, or for EGARCH its logarithm.
    """

    kind: Kind
    p: int
    q: int
    peak: Peak
    scale: float
    backcast: float
    days: int

    @property
    def bounds(self) -> tuple[str, ...]:
        return self.peak.bounds

    @property
    def log_likelihood(self) -> float:
        return -self.days / 2 * (self.peak.loss + math.log(2 * math.pi * self.scale**2))

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the scaled returns, named and ordered as in the `arch` package."""
        orders = {"alpha": self.q, "gamma": self._gammas, "beta": self.p}
        names = [f"{name}[{lag + 1}]" for name, order in orders.items() for lag in range(order)]
        found = dict(zip(["omega", *names], self.peak.coefficients.tolist(), strict=True))
        if self.kind == "tarch":
            # The search has a coefficient for twice the rises' squares, and one for the falls'.
            if self.q:
                found["alpha[1]"] *= 2
            found["gamma[1]"] = 2 * found["gamma[1]"] - found.get("alpha[1]", 0)
        return found

    @property
    def process(self) -> Any:
        """The same model as a volatility process of `arch`, which swaps the letters p and q."""
        from arch.univariate import EGARCH, GARCH

        return (EGARCH if self.kind == "egarch" else GARCH)(self.q, self._gammas, self.p)

    def forecasts(self, returns: Floats) -> Floats:
        """Each day's variance given the days before it, for a series that starts like the fit's."""
        scaled = np.asarray(returns, dtype=float) / self.scale
        return checked_variances(self.scale**2 * self._filter(scaled, self.backcast, 0))

    def ahead(self, returns: Floats, days: int) -> Floats:
        """The expected variance of each of the `days` that follow these returns."""
        scaled = np.asarray(returns, dtype=float) / self.scale
        path = self._filter(scaled, _backcast(scaled, self.kind), days)[len(scaled) :]
        _, *c = self.peak.coefficients.tolist()
        alphas, gammas, betas = np.zeros((3, max(days, self.p, self.q)))
        alphas[: self.q] = c[: self.q]
        gammas[: self._gammas] = c[self.q : self.q + self._gammas]
        betas[: self.p] = c[self.q + self._gammas :]
        if self.kind == "egarch":
            # Each normal shock to come multiplies the variance by a factor whose mean is known.
            size, sign = (likelihoods.recurse(x, betas, 0.0)[: days - 1] for x in (alphas, gammas))
            up, down = size + sign, size - sign
            factors = np.logaddexp(up**2 / 2 + log_ndtr(up), down**2 / 2 + log_ndtr(down))
            path[1:] *= np.exp(np.cumsum(factors - size * MEAN_SIZE))
        else:
            # `path` takes the squares to come as zero. Each is expected to equal its variance.
            path[1:] -= np.convolve(betas, path)[: days - 1]
            likelihoods.recurse(path, alphas + gammas + betas, 0.0)
        return self.scale**2 * path

    @property
    def _gammas(self) -> int:
        return {"tarch": 1, "egarch": self.q}.get(self.kind, 0)

    def _filter(self, scaled: Floats, backcast: float, days: int) -> Floats:
        """The variances of these returns and of `days` more, on which no shock arrives."""
        c = self.peak.coefficients
        if self.kind == "egarch":
            problem = _problem(scaled, self.kind, self.p, self.q, backcast)
            return np.exp(likelihoods.egarch_filter(problem, c, days)[0])
        rows = _squares(np.append(scaled, np.zeros(days)), self.kind, self.q, backcast)
        return likelihoods.recurse(c[0] + c[1 : len(rows)] @ rows[1:], c[len(rows) :], backcast)


def fit_garch(
    returns: Floats,
    kind: Kind = "garch",
    p: int = 1,
    q: int = 1,
    iterations: int = 1000,
    guess: GarchFit | None = None,
) -> GarchFit:
    """Fit a model of the GARCH family by maximum likelihood (Bollerslev, 1986).

    Parameters
    ----------
    returns : array of at least 50 daily returns with mean zero, in any unit
    kind : {"arch", "garch", "tarch", "egarch"}
    p, q : int
        The numbers of lagged variances, which "arch" ignores, and of lagged returns.
    iterations : int
        The most Newton steps from each starting point.
    guess : GarchFit, optional
        A fit of the same model, such as the day before's, as one more starting point.

    Returns
    -------
    GarchFit
        Its `forecasts(returns)` and `ahead(returns, days)` are in the returns' unit squared.

    Raises
    ------
    NotEstimable
        If the series is short, constant or has gaps, or no search converges.
    ValueError
        If the kind or the orders are invalid, or the guess is of another model.

    Examples
    --------
    >>> from b3vol.models.sv.simulate import simulate_sv
    >>> returns, _ = simulate_sv(np.random.default_rng(1), 1000, 0.95, 0.3)
    >>> round(fit_garch(returns, "tarch").parameters["beta[1]"], 2)
    0.83
    """
    check_choice("kind", kind, get_args(Kind))
    p = 0 if kind == "arch" else p
    if p < 0 or q < (0 if kind == "tarch" else 1):
        raise ValueError(f"{kind} cannot have the orders p={p} and q={q}")
    space = _egarch_space(p, q) if kind == "egarch" else linear_space(kind, p, q)
    if guess and (guess.kind, guess.p, guess.q) != (kind, p, q):
        raise ValueError("the guess must be a fit of the same kind and orders")
    returns = checked_series(returns, FEWEST_DAYS)
    scale = math.sqrt(returns @ returns / len(returns))
    scaled = returns / scale
    problem = _problem(scaled, kind, p, q, _backcast(scaled, kind))
    admits = partial(_is_invertible, problem)
    peak = space.highest_peak(problem, guess.peak if guess else None, iterations, admits)
    return GarchFit(kind, p, q, peak, scale, problem.start, len(returns))


@cache
def linear_space(kind: Kind, p: int, q: int) -> Space:
    """Omega, then each coefficient as a share of what the earlier ones leave of 1."""
    news = [between(name, 0, 1) for name in lag_names("alpha", q)]
    if kind == "tarch":
        if q:
            news[0] = news[0]._replace(highest=0.5)
        news.append(Limits(0, 1, "alpha + gamma = 0", "persistence = 1"))
    betas = [Limits(0, 1, f"{name} = 0", "persistence = 1") for name in lag_names("beta", p)]
    starts = [
        [
            1 - alpha - beta * lags.sum(),
            *[alpha / len(news)] * len(news),
            *lags * beta / (1 - alpha),
        ]
        for alpha, beta in _ALPHA_BETA_STARTS
        for lags in np.eye(max(p, 1), p)
    ]
    return Space([between("omega", 1e-8, 10), *news, *betas], starts)


@cache
def _egarch_space(p: int, q: int) -> Space:
    """A negative alpha is ruled out: the likelihood there is so rough that rounding decides."""
    limits = [between("omega", -9.2, 9.2)]
    limits += [between(name, 0, 2) for name in lag_names("alpha", q)]
    limits += [between(name, -1, 1) for name in lag_names("gamma", q)]
    limits += [between(name, 0, 0.999) for name in lag_names("beta", p)]
    starts = [
        [0, *[alpha / q] * q, *[gamma / q] * q, *lags * beta]
        for alpha, gamma, beta in _ALPHA_GAMMA_BETA_STARTS
        for lags in np.eye(max(p, 1), p)
    ]
    return Space(limits, starts)


def _backcast(returns: Floats, kind: Kind) -> float:
    """The variance before the first day, as in `arch`: an exponential mean of the first squares."""
    weights = _BACKCAST_WEIGHTS[: len(returns)]
    variance = max(float(weights @ returns[: len(weights)] ** 2 / weights.sum()), 1e-12)
    return math.log(variance) if kind == "egarch" else variance


def _problem(returns: Floats, kind: Kind, p: int, q: int, backcast: float) -> Problem:
    if kind == "egarch":
        return Problem(Likelihood.EGARCH.value, returns[None], backcast, p, q)
    rows = _squares(returns, kind, q, backcast)
    return Problem(Likelihood.STATIONARY.value, rows, backcast, p, q)


def _squares(returns: Floats, kind: Kind, q: int, backcast: float) -> Floats:
    """The squared returns, and a row for each of their q lags.

    TARCH's first lag holds twice the squares of the rises, and a last row twice those of the falls,
    so that every row has the variance as its mean.
    """
    squares = returns**2
    rows = np.full((q + (2 if kind == "tarch" else 1), len(returns)), backcast)
    rows[0] = squares
    for lag in range(1, q + 1):
        rows[lag, lag:] = squares[:-lag]
    if kind == "tarch":
        rows[-1, 1:] = np.where(returns[:-1] < 0, 2 * squares[:-1], 0)
        if q:
            rows[1] = 2 * rows[1] - rows[-1]
    return rows


def _is_invertible(problem: Problem, coefficients: Floats) -> bool:
    """Whether an error in the first variance has shrunk by the last day (Wintenberger, 2013).

    Only EGARCH's can grow, and its likelihood is then too rough to have a meaningful maximum.
    """
    if problem.kind != Likelihood.EGARCH:
        return True
    log_h, z = likelihoods.egarch_filter(problem, coefficients, 1)
    effects = likelihoods.egarch_backwards(problem, coefficients, z, np.append(0 * z, 1))
    return bool(abs(effects[0]) < 1 and np.isfinite(log_h[-1]))
