"""The exact log-chi-square likelihood, and a test for outliers on it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import ndtr, ndtri

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable, check_choice
from b3vol.models.sv.grid import forward, make_chain, scan
from b3vol.models.sv.outliers import Outlier, effects
from b3vol.models.sv.qml import FEWEST_DAYS

_GAMMA_BOUNDS, _DEVIATION_BOUNDS = (0.0, 0.998), (0.03, 2.0)
# Room above the usual range, for the state after an IO that is not yet in the model.
_HEADROOM = 6.0
_NO_ROWS = np.empty((0, 0))
# The weight on the grid's edge beyond which the log-likelihood can be off by about 1e-3.
_MOST_EDGE_WEIGHT = 1e-6
_SIZE_BOUNDS = (-10.0, 15.0)


@dataclass(frozen=True)
class ExactFit:
    """`level` is the mean log variance. The days of the AOs carry no weight in the likelihood."""

    level: float
    gamma: float
    deviation: float
    sizes: Mapping[Outlier, float]
    log_likelihood: float = np.nan

    def offsets(self, length: int) -> Floats:
        """Each day's log variance less h: the level, plus what the IOs add."""
        return self.level + effects(self.sizes, "IO", self.gamma, length)

    def squares(self, returns: Floats) -> Floats:
        """The squared returns net of the offsets, and NaN on the days of the AOs."""
        squares = returns**2 * np.exp(-self.offsets(len(returns)))
        squares[[time for time, kind in self.sizes if kind == "AO"]] = np.nan
        return squares


@dataclass(frozen=True)
class Detection:
    outlier: Outlier
    size: float
    gain: float
    p_value: float


@dataclass(frozen=True)
class ExactSweep:
    """`strongest_io` is the first IO found, or the likeliest one if none is significant."""

    first: ExactFit
    final: ExactFit
    found: list[Detection]
    volatility: Floats
    strongest_io: Outlier


def exact_log_likelihood(returns: Floats, model: ExactFit) -> float:
    """The log density of the returns, from a stationary start. Zeros need no special care."""
    value, edge_weight = _filter(returns, model)
    if edge_weight > _MOST_EDGE_WEIGHT:
        raise NotEstimable("a return is too large for the exact likelihood's grid")
    return value


def _filter(returns: Floats, model: ExactFit) -> tuple[float, float]:
    """The log-likelihood and edge weight on a small grid, or on a wide one if that falls short."""
    squares = model.squares(returns)
    offsets = model.offsets(len(returns))[~np.isnan(squares)]
    chain = make_chain(model.gamma, model.deviation, 0.0, 1)
    value, edge_weight = forward(squares, chain, _NO_ROWS, 1e-13)
    if edge_weight > _MOST_EDGE_WEIGHT:
        # A return that needs a point less likely than 1e-230 underflows, and is refused anyway.
        chain = make_chain(model.gamma, model.deviation, np.log1p(np.nanmax(squares)), 5)
        value, edge_weight = forward(squares, chain, _NO_ROWS, 1e-230)
    return value - offsets.sum() / 2, edge_weight


def fit_exact(returns: Floats, guess: ExactFit | None = None) -> ExactFit:
    """Fit the stochastic volatility model by its exact likelihood.

    Parameters
    ----------
    returns : array of at least 100 daily returns with mean zero, in any unit; NaN is missing
    guess : ExactFit, optional
        Where the search starts. Its outliers stay in the model, and its IOs' sizes are fitted too.

    Returns
    -------
    ExactFit
        The log variance's mean `level` and root `gamma`, and the `deviation` of its shocks.

    Raises
    ------
    NotEstimable
        If the series is short or constant, a return is beyond the grid, or the search fails.
    ValueError
        If the kind of an outlier in `guess` is unknown.

    Examples
    --------
    >>> from b3vol.models.sv.simulate import simulate_sv
    >>> fit = fit_exact(simulate_sv(np.random.default_rng(1), 2000, 0.95, 0.3)[0])
    >>> print(round(fit.gamma, 2), round(fit.deviation, 2))
    0.96 0.3
    """
    seen = checked_series(returns[~np.isnan(returns)], FEWEST_DAYS)
    guess = guess or ExactFit(np.log(np.mean(seen**2)) - 0.3, 0.96, 0.2, {})
    ios = [outlier for outlier in guess.sizes if outlier.kind == "IO"]

    def model(x: Floats, value: float = np.nan) -> ExactFit:
        sizes = {**guess.sizes, **dict(zip(ios, x[3:].tolist(), strict=True))}
        return ExactFit(guess.level + x[0], np.tanh(x[1]), np.exp(x[2]), sizes, value)

    start = [0.0, np.arctanh(guess.gamma), np.log(guess.deviation), *map(guess.sizes.get, ios)]
    bounds = [(-10, 10), np.arctanh(_GAMMA_BOUNDS), np.log(_DEVIATION_BOUNDS)]
    bounds += [(0, 15) for _ in ios]
    result = minimize(
        lambda x: -_filter(returns, model(x))[0] / 30,
        start,
        method="SLSQP",
        bounds=bounds,
        options={"ftol": 1e-8, "eps": 1e-6, "maxiter": 200},
    )
    if not result.success:
        raise NotEstimable("the exact fit did not converge")
    return model(result.x, exact_log_likelihood(returns, model(result.x)))


def sweep_exact(returns: Floats, significance: float = 0.05, most: int = 40) -> ExactSweep:
    """Add the significant outlier of greatest gain and fit again, until there is none.

    An AO's p-value is the chance of so large a return given every other day; an IO's is that of its
    likelihood ratio.

    Parameters
    ----------
    returns : array, as in `fit_exact`
    significance : float
        The chance of any false alarm. It is shared equally among the two tests of every day.
    most : int
        The most outliers to add.

    Returns
    -------
    ExactSweep
        The `first` and `final` fits, what was `found`, and the `volatility` in the returns' unit.

    Raises
    ------
    NotEstimable
        If `fit_exact` does.

    Examples
    --------
    >>> returns = np.random.default_rng(1).normal(size=300)
    >>> returns[100] = 12
    >>> [detection.outlier for detection in sweep_exact(returns).found]
    [Outlier(time=100, kind='AO')]
    """
    first = fit = fit_exact(returns)
    found: list[Detection] = []
    level = significance / (2 * np.isfinite(returns).sum())
    while True:
        chain = make_chain(fit.gamma, fit.deviation, _HEADROOM, 1)
        days = scan(fit.squares(returns), chain)
        io_tail = ndtr(-np.sqrt(2 * days.io_gain))
        # An IO on the first day is the starting state, and on the last day it is an AO.
        io_tail[[0, -1]] = 1
        tests = [
            ("AO", days.ao_size, days.ao_gain, days.tail),
            ("IO", days.io_size, days.io_gain, io_tail),
        ]
        candidates = [
            Detection(Outlier(t, kind), size[t], gain[t], p[t])  # type: ignore[arg-type]
            for kind, size, gain, p in tests
            for t in np.flatnonzero(p < level).tolist()
            if (t, kind) not in fit.sizes
        ]
        if not candidates or len(found) == most:
            likeliest = Outlier(1 + int(days.io_gain[1:-1].argmax()), "IO")
            strongest = next((o for o in fit.sizes if o.kind == "IO"), likeliest)
            volatility = np.exp((fit.offsets(len(returns)) + days.h) / 2)
            return ExactSweep(first, fit, found, volatility, strongest)
        best = max(candidates, key=lambda candidate: candidate.gain)
        found.append(best)
        fit = fit_exact(returns, replace(fit, sizes={**fit.sizes, best.outlier: best.size}))


def size_interval(returns: Floats, fit: ExactFit, io: Outlier) -> tuple[float, float, float]:
    """Estimate an IO's size and its 95% likelihood-ratio limits, at the fit's other parameters.

    The 5% is shared among all days, since the IO's day was picked as the best of them.

    Parameters
    ----------
    returns, fit : array of returns, and its ExactFit
    io : Outlier of kind "IO"

    Returns
    -------
    size, lower, upper : float
        In log variance. A limit below -10 or above 15 is given as infinite.

    Raises
    ------
    ValueError
        If the outlier is of another kind.

    Examples
    --------
    >>> returns = np.random.default_rng(1).normal(size=300) * np.repeat([1, 9, 3, 1], 75)
    >>> np.round(size_interval(returns, ExactFit(0, 0.98, 0.1, {}), Outlier(75, "IO")), 1)
    array([5.8, 3.6, 8.4])
    """
    check_choice("kind of outlier", io.kind, ["IO"])

    def loss(size: float) -> float:
        return -_filter(returns, replace(fit, sizes={**fit.sizes, io: size}))[0]

    best = minimize_scalar(loss, bounds=_SIZE_BOUNDS, options={"xatol": 1e-4})
    level = best.fun + ndtri(0.025 / np.isfinite(returns).sum()) ** 2 / 2
    lower, upper = (
        brentq(lambda size: loss(size) - level, best.x, end, xtol=1e-4)
        if loss(end) > level
        else np.copysign(np.inf, end)
        for end in _SIZE_BOUNDS
    )
    return float(best.x), float(lower), float(upper)
