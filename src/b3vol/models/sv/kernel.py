"""The compiled quasi-likelihood and its maximiser.

They share a file because numba's cache does not notice changes in another. scipy's BFGS would cost
ten times the likelihood itself, and lacks the thesis's stopping and boundary rules.
"""

import math

import numpy as np

from b3vol.arrays import Floats, Ints, Mask
from b3vol.compiled import compiled, compiled_part

START_VARIANCE = 1e6
LARGEST_PSI, SMALLEST_OMEGA = 20.0, -10.0
FAILED, WEAK, STRONG = 0, 1, 2
_LIKELIHOOD_TOLERANCE, _GRADIENT_TOLERANCE, _STEP_TOLERANCE = 1e-9, 1e-4, 1e-4
_DIFFERENCE = 1e-4
_ALONG_PSI, _ALONG_OMEGA = (_DIFFERENCE, 0.0), (0.0, _DIFFERENCE)
_FIRST_INVERSE = 0.25, 0.0, 0.25
# The arguments of `log_likelihood` but gamma and the variance.
Problem = tuple[Floats, Ints, Mask, bool, float]
# The upper triangle of a two by two matrix.
Symmetric = tuple[float, float, float]


@compiled(error_model="numpy", fastmath={"contract"})
def cross_products(
    y: Floats,
    times: Ints,
    innovation: Mask,
    gamma: float,
    variance: float,
    stationary: bool,
    noise: float,
) -> tuple[Floats, float, int]:
    """X' S^-1 X for X = [1, outliers, y], where S is the covariance of h + xi; ln det S; and n.

    One scalar Kalman filter whitens every column.
    """
    n = len(y)
    gain, scale = np.zeros(n), np.zeros(n)
    whitened = np.zeros((len(times) + 2, n))
    p = variance / (1 - gamma**2) if stationary else START_VARIANCE
    log_determinant, count = 0.0, 0
    seen = log_f = weight = root = following = of_one = of_y = 0.0
    for t in range(n):
        if math.isnan(y[t]):
            p, of_one, of_y = gamma**2 * p + variance, gamma * of_one, gamma * of_y
            continue
        # Once the variance has settled, the costly terms repeat.
        if abs(p - seen) > 1e-13 * p or count == 0:
            f = p + noise
            seen, log_f, weight, root = p, math.log(f), gamma * p / f, 1 / math.sqrt(f)
            following = gamma * weight * noise + variance
        p, gain[t], scale[t] = following, weight, root
        log_determinant += log_f
        count += 1
        whitened[0, t], whitened[len(times) + 1, t] = (1 - of_one) * root, (y[t] - of_y) * root
        of_one = (gamma - weight) * of_one + weight
        of_y = (gamma - weight) * of_y + weight * y[t]

    for j in range(len(times)):
        start, error = times[j], 1.0
        if not innovation[j]:
            whitened[1 + j, start] = scale[start]
            start, error = start + 1, -gain[start]
        for t in range(start, n):
            if abs(error) < 1e-18:
                break
            whitened[1 + j, t] = error * scale[t]
            error *= gamma - gain[t]
    return _gram(whitened), log_determinant, count


@compiled_part(fastmath={"reassoc", "contract", "nsz"})
def _gram(rows: Floats) -> Floats:
    products = np.empty((len(rows), len(rows)))
    for i in range(len(rows)):
        for j in range(i + 1):
            total = 0.0
            for t in range(rows.shape[1]):
                total += rows[i, t] * rows[j, t]
            products[i, j] = products[j, i] = total
    return products


@compiled(error_model="numpy")
def log_likelihood(
    y: Floats,
    times: Ints,
    innovation: Mask,
    gamma: float,
    variance: float,
    stationary: bool,
    noise: float,
) -> float:
    """With alpha a state of variance START_VARIANCE, and the outliers' sizes concentrated out."""
    products, log_determinant, count = cross_products(
        y, times, innovation, gamma, variance, stationary, noise
    )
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


@compiled_part()
def _loss(psi: float, omega: float, problem: Problem) -> float:
    y, times, innovation, stationary, noise = problem
    gamma, variance = natural(psi, omega, stationary)
    return -log_likelihood(y, times, innovation, gamma, variance, stationary, noise)


@compiled_part()
def _inside(psi: float, omega: float) -> tuple[bool, bool]:
    return abs(psi) < LARGEST_PSI - _DIFFERENCE, omega > SMALLEST_OMEGA + _DIFFERENCE


@compiled_part(error_model="numpy")
def _slope(psi: float, omega: float, along: tuple[float, float], problem: Problem) -> float:
    up = _loss(psi + along[0], omega + along[1], problem)
    return (up - _loss(psi - along[0], omega - along[1], problem)) / (2 * _DIFFERENCE)


@compiled_part(error_model="numpy")
def _updated(
    inverse: Symmetric, step: tuple[float, float], change: tuple[float, float]
) -> Symmetric:
    """BFGS's next inverse of the curvature."""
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
    """The local maximum in (psi, omega) by BFGS, its log-likelihood, and the class of convergence.

    A parameter that crosses its boundary stays there.
    """
    loss, free = _loss(psi, omega, problem), _inside(psi, omega)
    by_psi = _slope(psi, omega, _ALONG_PSI, problem) if free[0] else 0.0
    by_omega = _slope(psi, omega, _ALONG_OMEGA, problem) if free[1] else 0.0
    inverse, outcome = _FIRST_INVERSE, FAILED
    for _ in range(iterations):
        s = -(inverse[0] * by_psi + inverse[1] * by_omega) * free[0]
        t = -(inverse[1] * by_psi + inverse[2] * by_omega) * free[1]
        # Short steps keep the search in the basin where it started.
        length = max(1.0, abs(s) / max(1.0, abs(psi) / 4), abs(t))
        s, t, trial_loss = s / length, t / length, loss
        for _halving in range(30):
            trial_loss = _loss(psi + s, omega + t, problem)
            if trial_loss <= loss + 1e-4 * (by_psi * s + by_omega * t) + 1e-11:
                break
            s, t = s / 2, t / 2
        was_free, free = free, _inside(psi + s, omega + t)
        psi = psi + s if free[0] else math.copysign(LARGEST_PSI, psi + s)
        omega = omega + t if free[1] else SMALLEST_OMEGA
        u = (_slope(psi, omega, _ALONG_PSI, problem) if free[0] else 0.0) - by_psi
        v = (_slope(psi, omega, _ALONG_OMEGA, problem) if free[1] else 0.0) - by_omega
        by_psi, by_omega = by_psi + u, by_omega + v
        settled = abs(trial_loss - loss) < _LIKELIHOOD_TOLERANCE * abs(loss)
        flat = (abs(by_psi) + abs(by_omega)) / 2 < _GRADIENT_TOLERANCE
        loss, outcome = trial_loss, WEAK if settled and flat else FAILED
        if outcome == WEAK and max(abs(s), abs(t)) < _STEP_TOLERANCE:
            return psi, omega, -loss, STRONG
        if was_free[0] != free[0] or was_free[1] != free[1]:
            inverse, loss = _FIRST_INVERSE, _loss(psi, omega, problem)
        else:
            inverse = _updated(inverse, (s, t), (u, v))
    return psi, omega, -loss, outcome
