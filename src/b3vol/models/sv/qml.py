"""Quasi-maximum likelihood: the Kalman filter, as if xi were normal (Harvey, Ruiz and Shephard)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable, check_choice
from b3vol.models.sv import NOISE_MEAN, NOISE_VARIANCE, kernel
from b3vol.models.sv.outliers import KINDS, Outlier, effects
from b3vol.models.sv.smoother import States, smooth

Start = Literal["diffuse", "stationary"]
Criterion = Literal["modified BIC", "BIC", "AIC"]
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)
FEWEST_DAYS = 100
# Under a diffuse start the likelihood always has a spike at gamma = 1, so no guess lies near it.
_GUESSES = [(gamma, spread * (1 - gamma**2)) for gamma in (0.7, 0.9, 0.97) for spread in (0.2, 0.8)]


def log_squares(returns: Floats) -> Floats:
    """ln r^2, which is missing where the return is missing or exactly zero."""
    returns = np.asarray(returns, dtype=np.float64)
    return 2 * np.log(np.where(returns == 0, np.nan, np.abs(returns)))


@dataclass(frozen=True)
class SvFit:
    """A fit to y = ln r^2, found in psi = gamma / sqrt(1 - gamma^2) and omega = ln variance.

    `convergence` is "strong", "weak" or "none", and `noise` is the variance of xi.
    """

    y: Floats
    outliers: tuple[Outlier, ...]
    start: Start
    psi: float
    omega: float
    log_likelihood: float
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
        """The errors of alpha and of each outlier's size, given gamma and the variance."""
        return self._regression[1]

    @property
    def count(self) -> int:
        return int(np.isfinite(self.y).sum())

    @property
    def bic(self) -> float:
        """The thesis's modified criterion, in which an AO costs half a parameter."""
        return self.score("modified BIC")

    def score(self, criterion: Criterion) -> float:
        """The log-likelihood less the penalties for gamma, the variance and the outliers."""
        base = 2 if criterion == "AIC" else np.log(self.count)
        return self.log_likelihood - base - penalty(self.outliers, self.count, criterion)

    @property
    def at_boundary(self) -> bool:
        return abs(self.psi) >= kernel.LARGEST_PSI or self.omega <= kernel.SMALLEST_OMEGA

    @property
    def bounds(self) -> tuple[str, ...]:
        if not self.at_boundary:
            return ()
        return ("|gamma| = 1",) if self.variance else ("variance = 0",)

    @property
    def parameters(self) -> dict[str, float]:
        return {"alpha": self.alpha, "gamma": self.gamma, "variance": self.variance}

    def states(self, y: Floats | None = None) -> States:
        """The states of the fitted series or a longer one. They include the IOs but not the AOs."""
        y = self.y if y is None else y
        ao, io = (effects(self.sizes, kind, self.gamma, len(y)) for kind in KINDS)
        found = known_states(y - io - ao, self.gamma, self.variance, self.start, self.noise)
        return found._replace(
            predicted=found.predicted + io,
            filtered=found.filtered + io,
            smoothed=found.smoothed + io,
        )

    def forecasts(self, returns: Floats, ahead: int = 0) -> Floats:
        """Each day's expected variance given the days before it, and then `ahead` further days'."""
        states = self.states(np.append(log_squares(returns), np.full(ahead, np.nan)))
        # In the first days of a diffuse start the variance is all but infinite.
        spread = np.where(states.predicted_variance < 100, states.predicted_variance, np.nan)
        return np.exp(states.predicted - NOISE_MEAN + spread / 2)

    def ahead(self, returns: Floats, days: int) -> Floats:
        """The expected variance of each of the `days` that follow these returns."""
        return self.forecasts(returns, days)[-days:]

    def decay_information(self) -> float:
        """The Fisher information about gamma in the rate at which the IOs fade."""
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
        """Regress y on alpha and the outliers by GLS: coefficients, errors and residual sum."""
        problem = _problem(y, self.outliers, self.start, self.noise)
        products, *_ = kernel.cross_products(problem, *self._natural)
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
    """Fit the stochastic volatility model by quasi-maximum likelihood.

    Parameters
    ----------
    returns : array of at least 100 daily returns with mean zero, in any unit
        NaN and exact zeros count as missing.
    outliers : iterable of Outlier
        The positions and kinds, "AO" or "IO", of the outliers whose sizes are to be estimated.
    start : {"diffuse", "stationary"}
        The distribution of h on the first day.
    guess : (gamma, variance), optional
        Where the search starts. By default it is the likeliest of six fixed points.
    iterations : int
        The most BFGS steps.
    noise : float
        The variance of xi.

    Returns
    -------
    SvFit
        Check its `convergence`. Its forecasts are in the returns' unit squared.

    Raises
    ------
    NotEstimable
        If the series is short, constant or has an infinity, or an outlier lies on a missing day.
    ValueError
        If the start or an outlier's kind is unknown, or `noise` is not positive.

    Examples
    --------
    >>> from b3vol.models.sv.simulate import simulate_sv
    >>> fit = fit_sv(simulate_sv(np.random.default_rng(1), 2000, 0.95, 0.3)[0])
    >>> round(fit.gamma, 2), fit.convergence
    (0.96, 'strong')
    """
    if not 0 < noise < np.inf:
        raise ValueError(f"noise must be a positive variance, not {noise}")
    returns = np.asarray(returns, dtype=np.float64)
    y = log_squares(returns)
    outliers = tuple(sorted(set(outliers)))
    checked_series(np.abs(returns[~np.isnan(returns)]), FEWEST_DAYS)
    checked_series(y[~np.isnan(y)], FEWEST_DAYS)
    if any(not 0 <= time < len(y) or np.isnan(y[time]) for time, _ in outliers):
        raise NotEstimable("an outlier lies on a day that has no return")
    problem = _problem(y, outliers, start, noise)
    gamma, variance = guess or max(_GUESSES, key=lambda pair: kernel.log_likelihood(problem, *pair))
    psi, omega = float(gamma / np.sqrt(1 - gamma**2)), float(np.log(variance))
    return _maximise(problem, outliers, psi, omega, iterations)


def refit(fit: SvFit, extra: Iterable[Outlier]) -> SvFit:
    """Fit again with more outliers, starting from this fit."""
    outliers = tuple(sorted({*fit.outliers, *extra}))
    problem = _problem(fit.y, outliers, fit.start, fit.noise)
    return _maximise(problem, outliers, fit.psi, fit.omega, 200)


def penalty(
    outliers: Iterable[Outlier], count: int, criterion: Criterion = "modified BIC"
) -> float:
    """What the criterion takes from the log-likelihood of `count` days for these outliers."""
    check_choice("criterion", criterion, CRITERIA)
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
    """Filter and smooth y at known parameters."""
    check_choice("start", start, get_args(Start))
    h_start = variance / (1 - gamma**2) if start == "stationary" else kernel.START_VARIANCE
    return smooth(y, gamma, variance, noise, kernel.START_VARIANCE, h_start)


def volatility(signal: Floats) -> Floats:
    """Turn the signal alpha + h into the standard deviation of the return.

    Parameters
    ----------
    signal : array of expected ln r^2, such as `fit.states().smoothed`

    Returns
    -------
    array
        exp((signal + 1.27) / 2), in the returns' unit.

    Examples
    --------
    >>> volatility(np.array([-9.0, -8.0])).round(3)
    array([0.021, 0.035])
    """
    return np.exp((signal - NOISE_MEAN) / 2)


def _problem(
    y: Floats, outliers: tuple[Outlier, ...], start: Start, noise: float
) -> kernel.Problem:
    check_choice("start", start, get_args(Start))
    for _, kind in outliers:
        check_choice("kind of outlier", kind, KINDS)
    times = np.array([time for time, _ in outliers], dtype=np.int64)
    innovation = np.array([kind == "IO" for _, kind in outliers], dtype=bool)
    return kernel.Problem(y, times, innovation, start == "stationary", float(noise))


def _maximise(
    problem: kernel.Problem, outliers: tuple[Outlier, ...], psi: float, omega: float, steps: int
) -> SvFit:
    psi, omega, value, outcome = kernel.maximise(problem, psi, omega, steps)
    start: Start = "stationary" if problem.stationary else "diffuse"
    convergence = kernel.Convergence(outcome).name.lower()
    return SvFit(problem.y, outliers, start, psi, omega, value, convergence, problem.noise)
