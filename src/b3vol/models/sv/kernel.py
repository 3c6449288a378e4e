"""The compiled quasi-likelihood of the stochastic volatility model, and its maximiser.

scipy's BFGS would cost ten times the likelihood itself, and lacks the stopping and boundary rules
of Fukui (2000).
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.common.compiled import compiled

START_VARIANCE = 1e6
LARGEST_PSI, SMALLEST_OMEGA = 20.0, -10.0
_LIKELIHOOD_TOLERANCE, _GRADIENT_TOLERANCE, _STEP_TOLERANCE = 1e-9, 1e-4, 1e-4
_DIFFERENCE = 1e-4
# Well above the likelihood's rounding, about 2e-11, which must not decide on the last step.
_ROUNDING = 1e-9
_FIRST_INVERSE = 0.25, 0.0, 0.25
# The upper triangle of a two by two matrix.
Symmetric = tuple[float, float, float]


class Convergence(IntEnum):
    NONE = 0
    WEAK = 1  # The likelihood and the gradient settled.
    STRONG = 2  # The step settled too.


class Problem(NamedTuple):
    """ln r^2, the outliers' times in order and which are IOs, h's start, and xi's variance."""

    y: Floats
    times: Ints
    innovation: Mask
    stationary: bool
    noise: float


@compiled(error_model="numpy", fastmath={"contract"})
def cross_products(problem: Problem, gamma: float, variance: float) -> tuple[Floats, float, int]:
    """X' S^-1 X for X = [1, outliers, y], where S is the covariance of h + xi; ln det S; and n.

    One scalar Kalman filter serves every column. p is its variance of h, f that of its forecast
    error, and `of_one` and `of_y` are its forecasts of the first and the last column.
    """
    y, times, innovation, stationary, noise = problem
    size = len(times) + 2
    products = np.zeros((size, size))
    # Only outliers need each day's 1 / f, gain, and two forecast errors over f.
    days = np.empty((len(y) if len(times) else 0, 4))
    p = variance / (1 - gamma * gamma) if stationary else START_VARIANCE
    log_determinant, determinant, count = 0.0, 1.0, 0
    seen = f = precision = gain = following = of_one = of_y = ones = mixed = squares = 0.0
    for t in range(len(y)):
        if math.isnan(y[t]):
            p, of_one, of_y = gamma * gamma * p + variance, gamma * of_one, gamma * of_y
            if len(days):
                days[t, 0] = days[t, 1] = days[t, 2] = days[t, 3] = 0.0
            continue
        # Once p has settled, the division need not be repeated.
        if abs(p - seen) > 1e-13 * p or count == 0:
            seen, f = p, p + noise
            precision = 1 / f
            gain = gamma * p * precision
            following = gamma * gain * noise + variance
        p, count, determinant = following, count + 1, determinant * f
        if not 1e-100 < determinant < 1e100:
            log_determinant, determinant = log_determinant + math.log(determinant), 1.0
        one_error, y_error = (1 - of_one) * precision, (y[t] - of_y) * precision
        ones += one_error * (1 - of_one)
        mixed += one_error * (y[t] - of_y)
        squares += y_error * (y[t] - of_y)
        if len(days):
            days[t, 0], days[t, 1], days[t, 2], days[t, 3] = precision, gain, one_error, y_error
        of_one = (gamma - gain) * of_one + gain
        of_y = (gamma - gain) * of_y + gain * y[t]
    products[0, 0], products[-1, -1] = ones, squares
    products[0, -1] = products[-1, 0] = mixed
    if len(times):
        _add_outliers(products, days, times, innovation, gamma)
    return products, log_determinant + math.log(determinant), count


@compiled(error_model="numpy", fastmath={"contract"})
def _add_outliers(
    products: Floats, days: Floats, times: Ints, innovation: Mask, gamma: float
) -> None:
    """Fill in the outliers' rows and columns of `products`, in one pass backwards over the days.

    One pass serves any number of outliers, because after its own day every outlier's forecast error
    shrinks by the same factor: gamma less the day's gain.
    """
    count, t = len(times), len(days) - 1
    # Each outlier's cross-product with a forecast error of 1 on day t, and on the day after.
    today, tomorrow = np.empty(count), np.empty(count)
    with_one = with_y = with_itself = 0.0
    for j in range(count - 1, -1, -1):
        if t > times[j]:
            for k in range(j + 1, count):
                today[k], tomorrow[k] = 0.0, today[k] + (gamma - days[t, 1]) * tomorrow[k]
        carried, start = 1.0, t
        while t > times[j]:
            shrink = gamma - days[t, 1]
            with_one, with_y = days[t, 2] + shrink * with_one, days[t, 3] + shrink * with_y
            with_itself = days[t, 0] + shrink * shrink * with_itself
            if t < start:
                carried = carried * shrink if abs(carried) > 1e-100 else 0.0
            t -= 1
        after = (gamma if innovation[j] else 0.0) - days[t, 1]
        products[j + 1, 0] = products[0, j + 1] = days[t, 2] + after * with_one
        products[j + 1, -1] = products[-1, j + 1] = days[t, 3] + after * with_y
        today[j], tomorrow[j] = days[t, 0], after * with_itself
        for k in range(j, count):
            tomorrow[k] *= carried if k > j else 1.0
            products[j + 1, k + 1] = products[k + 1, j + 1] = today[k] + after * tomorrow[k]


@compiled(error_model="numpy")
def log_likelihood(problem: Problem, gamma: float, variance: float) -> float:
    """The quasi-log-likelihood, with a diffuse alpha and the outliers' sizes concentrated out."""
    products, log_determinant, count = cross_products(problem, gamma, variance)
    products[0, 0] += 1 / START_VARIANCE
    log_determinant += math.log(START_VARIANCE * products[0, 0])
    size = len(products)
    for pivot in range(size - 1):
        if products[pivot, pivot] > 1e-12:
            for i in range(pivot + 1, size):
                factor = products[pivot, i] / products[pivot, pivot]
                for j in range(i, size):
                    products[i, j] -= factor * products[pivot, j]
    return -0.5 * (count * math.log(2 * math.pi) + log_determinant + products[-1, -1])


@compiled()
def natural(psi: float, omega: float, stationary: bool) -> tuple[float, float]:
    """gamma = psi / sqrt(1 + psi^2) and variance = exp(omega), under the boundary rules."""
    psi = min(max(psi, -LARGEST_PSI), LARGEST_PSI)
    at_one = abs(psi) == LARGEST_PSI and not stationary
    gamma = math.copysign(1.0, psi) if at_one else psi / math.sqrt(1 + psi * psi)
    return gamma, 0.0 if omega <= SMALLEST_OMEGA else math.exp(omega)


@compiled()
def _loss(psi: float, omega: float, problem: Problem) -> float:
    gamma, variance = natural(psi, omega, problem.stationary)
    return -log_likelihood(problem, gamma, variance)


@compiled()
def _inside(psi: float, omega: float) -> tuple[bool, bool]:
    return abs(psi) < LARGEST_PSI - _DIFFERENCE, omega > SMALLEST_OMEGA + _DIFFERENCE


@compiled(error_model="numpy")
def _gradient(
    psi: float, omega: float, free: tuple[bool, bool], problem: Problem
) -> tuple[float, float]:
    """The loss's central differences in psi and omega, or zero for one that is not free."""
    by_psi = by_omega = 0.0
    if free[0]:
        by_psi = _loss(psi + _DIFFERENCE, omega, problem) - _loss(psi - _DIFFERENCE, omega, problem)
    if free[1]:
        by_omega = _loss(psi, omega + _DIFFERENCE, problem)
        by_omega -= _loss(psi, omega - _DIFFERENCE, problem)
    return by_psi / (2 * _DIFFERENCE), by_omega / (2 * _DIFFERENCE)


@compiled(error_model="numpy")
def _updated(
    inverse: Symmetric, step: tuple[float, float], change: tuple[float, float]
) -> Symmetric:
    """BFGS's update of the inverse Hessian, from a step and the change in the gradient."""
    (a, b, c), (s, t), (u, v) = inverse, step, change
    curvature = s * u + t * v
    if not curvature > 0:
        return 2 * a, 2 * b, 2 * c
    p, q = a * u + b * v, b * u + c * v
    scale = 1 + (p * u + q * v) / curvature
    return (
        a + (scale * s * s - 2 * p * s) / curvature,
        b + (scale * s * t - p * t - q * s) / curvature,
        c + (scale * t * t - 2 * q * t) / curvature,
    )


@compiled(error_model="numpy")
def maximise(
    problem: Problem, psi: float, omega: float, iterations: int
) -> tuple[float, float, float, int]:
    """The local maximum in (psi, omega) by BFGS, its log-likelihood, and its `Convergence`.

    A parameter that crosses its boundary stays there.
    """
    loss, free = _loss(psi, omega, problem), _inside(psi, omega)
    by_psi, by_omega = _gradient(psi, omega, free, problem)
    inverse, outcome = _FIRST_INVERSE, Convergence.NONE
    for _ in range(iterations):
        s = -(inverse[0] * by_psi + inverse[1] * by_omega) if free[0] else 0.0
        t = -(inverse[1] * by_psi + inverse[2] * by_omega) if free[1] else 0.0
        # Short steps keep the search in the basin where it started.
        length = max(1.0, abs(s) / max(1.0, abs(psi) / 4), abs(t))
        s, t, trial_loss = s / length, t / length, loss
        for _halving in range(30):
            trial_loss = _loss(psi + s, omega + t, problem)
            if trial_loss <= loss + 1e-4 * (by_psi * s + by_omega * t) + _ROUNDING:
                break
            s, t = s / 2, t / 2
        was_free, free = free, _inside(psi + s, omega + t)
        psi = psi + s if free[0] else math.copysign(LARGEST_PSI, psi + s)
        omega = omega + t if free[1] else SMALLEST_OMEGA
        gradient = _gradient(psi, omega, free, problem)
        u, v = gradient[0] - by_psi, gradient[1] - by_omega
        by_psi, by_omega = by_psi + u, by_omega + v
        settled = abs(trial_loss - loss) < _LIKELIHOOD_TOLERANCE * abs(loss)
        flat = (abs(by_psi) + abs(by_omega)) / 2 < _GRADIENT_TOLERANCE
        loss = trial_loss
        outcome = Convergence.WEAK if settled and flat else Convergence.NONE
        if settled and flat and max(abs(s), abs(t)) < _STEP_TOLERANCE:
            return psi, omega, -loss, Convergence.STRONG.value
        if was_free[0] != free[0] or was_free[1] != free[1]:
            inverse, loss = _FIRST_INVERSE, _loss(psi, omega, problem)
        else:
            inverse = _updated(inverse, (s, t), (u, v))
    return psi, omega, -loss, outcome.value
