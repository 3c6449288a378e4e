"""Quasi-maximum likelihood: the Kalman filter, as if xi were normal (Harvey, Ruiz and Shephard)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.models.sv import NOISE_MEAN, NOISE_VARIANCE, kernel
from b3vol.models.sv.outliers import Outlier, effects
from b3vol.models.sv.smoother import States, smooth

Start = Literal["diffuse", "stationary"]
Criterion = Literal["modified BIC", "BIC", "AIC"]
CRITERIA: tuple[Criterion, ...] = ("modified BIC", "BIC", "AIC")
FEWEST_DAYS = 100
_CONVERGENCE = {kernel.FAILED: "none", kernel.WEAK: "weak", kernel.STRONG: "strong"}
# A diffuse start rewards gamma = 1 by dropping a state, so no guess lies close to it.
_GUESSES = [(gamma, spread * (1 - gamma**2)) for gamma in (0.7, 0.9, 0.97) for spread in (0.2, 0.8)]


def log_squares(returns: Floats) -> Floats:
    """ln r^2, which is missing where the return is missing or exactly zero."""
    returns = np.asarray(returns, dtype=np.float64)
    return 2 * np.log(np.where(returns == 0, np.nan, np.abs(returns)))


@dataclass(frozen=True)
class SvFit:
    y: Floats
    outliers: tuple[Outlier, ...]
    start: Start
    psi: float
    omega: float
    log_likelihood: float
    # `strong`: the likelihood, the gradient and the step all settled. `weak`: all but the step.
    convergence: str
    noise: float = NOISE_VARIANCE

    @property
    def gamma(self) -> float:
        return self._natural[0]

    @property
    def variance(self) -> float:
        return self._natural[1]

    @property
    def alpha(self) -> float:
        """The level of ln r^2; that of the log variance is 1.27 higher."""
        return float(self._regression[0][0])

    @property
    def sizes(self) -> dict[Outlier, float]:
        return dict(zip(self.outliers, self._regression[0][1:].tolist(), strict=True))

    @property
    def standard_errors(self) -> Floats:
        """Of alpha and of each size, given gamma and the variance."""
        return self._regression[1]

    @property
    def count(self) -> int:
        return int(np.isfinite(self.y).sum())

    @property
    def bic(self) -> float:
        """The thesis's modified criterion, in which an AO costs half a parameter."""
        return self.score("modified BIC")

    def score(self, criterion: Criterion) -> float:
        """The log-likelihood less the price of gamma, the variance and the outliers."""
        own = 2 if criterion == "AIC" else np.log(self.count)
        return self.log_likelihood - own - penalty(self.outliers, self.count, criterion)

    @property
    def at_boundary(self) -> bool:
        return abs(self.psi) >= kernel.LARGEST_PSI or self.omega <= kernel.SMALLEST_OMEGA

    @property
    def parameters(self) -> dict[str, float]:
        return {"alpha": self.alpha, "gamma": self.gamma, "variance": self.variance}

    def states(self, y: Floats | None = None) -> States:
        """For the fitted series or a longer one. The signal includes the IOs but not the AOs."""
        y = self.y if y is None else y
        lasting, passing = (effects(self.sizes, kind, self.gamma, len(y)) for kind in ("IO", "AO"))
        found = known_states(
            y - lasting - passing, self.gamma, self.variance, self.start, self.noise
        )
        return found._replace(
            predicted=found.predicted + lasting,
            filtered=found.filtered + lasting,
            smoothed=found.smoothed + lasting,
        )

    def forecasts(self, returns: Floats, ahead: int = 0) -> Floats:
        """Each day's expected variance given the days before it, and then `ahead` further days'."""
        states = self.states(np.append(log_squares(returns), np.full(ahead, np.nan)))
        # In the first days of a diffuse start the variance is all but infinite.
        spread = np.where(states.predicted_variance < 100, states.predicted_variance, np.nan)
        return np.exp(states.predicted - NOISE_MEAN + spread / 2)

    def decay_information(self) -> float:
        """What the pace at which the IOs fade adds to the Fisher information about gamma."""
        if not any(kind == "IO" for _, kind in self.outliers):
            return 0.0
        up, down = (effects(self.sizes, "IO", self.gamma + d, len(self.y)) for d in (1e-6, -1e-6))
        return self._regress(np.where(np.isnan(self.y), np.nan, (up - down) / 2e-6))[2]

    @cached_property
    def _natural(self) -> tuple[float, float]:
        return kernel.natural(self.psi, self.omega, self.start == "stationary")

    @cached_property
    def _regression(self) -> tuple[Floats, Floats]:
        return self._regress(self.y)[:2]

    def _regress(self, y: Floats) -> tuple[Floats, Floats, float]:
        """On the level and the outliers: coefficients, errors and the whitened residual sum."""
        arguments = (*_arrays(self.outliers), *self._natural, self.start == "stationary")
        products, *_ = kernel.cross_products(y, *arguments, self.noise)
        products[0, 0] += 1 / kernel.START_VARIANCE
        covariance = np.linalg.pinv(products[:-1, :-1], hermitian=True)
        slopes = covariance @ products[:-1, -1]
        return slopes, np.sqrt(np.diag(covariance)), products[-1, -1] - slopes @ products[:-1, -1]


def fit_sv(
    returns: Floats,
    outliers: Iterable[Outlier] = (),
    start: Start = "diffuse",
    guess: tuple[float, float] | None = None,
    iterations: int = 200,
    noise: float = NOISE_VARIANCE,
) -> SvFit:
    """Fit returns that have mean zero, from a `guess` of (gamma, variance) or the best of a few.

    `noise` is the variance of xi.
    """
    if not 0 < noise < np.inf:
        raise ValueError(f"noise must be a positive variance, not {noise}")
    noise = float(noise)
    returns = np.asarray(returns, dtype=np.float64)
    y, outliers = log_squares(returns), tuple(sorted(set(outliers)))
    checked_series(np.abs(returns[~np.isnan(returns)]), FEWEST_DAYS)
    checked_series(y[~np.isnan(y)], FEWEST_DAYS)
    if any(not 0 <= time < len(y) or np.isnan(y[time]) for time, _ in outliers):
        raise NotEstimable("an outlier lies on a day that has no return")
    stationary, arrays = start == "stationary", _arrays(outliers)
    gamma, variance = guess or max(
        _GUESSES,
        key=lambda pair: kernel.log_likelihood(y, *arrays, pair[0], pair[1], stationary, noise),
    )
    return _maximise(
        y, outliers, start, (gamma / np.sqrt(1 - gamma**2), np.log(variance)), noise, iterations
    )


def refit(fit: SvFit, extra: Iterable[Outlier]) -> SvFit:
    """With more outliers, starting from this fit."""
    outliers = tuple(sorted({*fit.outliers, *extra}))
    return _maximise(fit.y, outliers, fit.start, (fit.psi, fit.omega), fit.noise, 200)


def penalty(
    outliers: Iterable[Outlier], count: int, criterion: Criterion = "modified BIC"
) -> float:
    """In units of log-likelihood."""
    price = 1.0 if criterion == "AIC" else np.log(count) / 2
    halved = criterion == "modified BIC"
    return sum(price / 2 if halved and kind == "AO" else price for _, kind in outliers)


def known_states(
    y: Floats,
    gamma: float,
    variance: float,
    start: Start = "diffuse",
    noise: float = NOISE_VARIANCE,
) -> States:
    h_start = variance / (1 - gamma**2) if start == "stationary" else kernel.START_VARIANCE
    return smooth(y, gamma, variance, noise, kernel.START_VARIANCE, h_start)


def volatility(signal: Floats) -> Floats:
    return np.exp((signal - NOISE_MEAN) / 2)


def _maximise(
    y: Floats,
    outliers: tuple[Outlier, ...],
    start: Start,
    x: tuple[float, float],
    noise: float,
    iterations: int,
) -> SvFit:
    problem = y, *_arrays(outliers), start == "stationary", noise
    psi, omega, value, outcome = kernel.maximise(problem, float(x[0]), float(x[1]), iterations)
    return SvFit(y, outliers, start, psi, omega, value, _CONVERGENCE[outcome], noise)


def _arrays(outliers: tuple[Outlier, ...]) -> tuple[Ints, Mask]:
    times = np.array([time for time, _ in outliers], dtype=np.int64)
    return times, np.array([kind == "IO" for _, kind in outliers], dtype=bool)
