"""The compiled quasi-likelihood and its maximiser.

They share a file because numba's cache does not notice changes in another. scipy's BFGS would cost
ten times the likelihood itself, and lacks the thesis's stopping and boundary rules.
"""

import math

import numpy as np

from b3vol.arrays import Floats, Ints, Mask
from b3vol.compiled import compiled

START_VARIANCE = 1e6
LARGEST_PSI, SMALLEST_OMEGA = 20.0, -10.0
FAILED, WEAK, STRONG = 0, 1, 2
_LIKELIHOOD_TOLERANCE, _GRADIENT_TOLERANCE, _STEP_TOLERANCE = 1e-9, 1e-4, 1e-4
_DIFFERENCE = 1e-4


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


@compiled(fastmath={"reassoc", "contract", "nsz"})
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
def natural(x: Floats, stationary: bool) -> tuple[float, float]:
    """gamma = psi / sqrt(1 + psi^2) and variance = exp(omega), under the boundary rules."""
    psi = min(max(x[0], -LARGEST_PSI), LARGEST_PSI)
    at_one = abs(psi) == LARGEST_PSI and not stationary
    gamma = math.copysign(1.0, psi) if at_one else psi / math.sqrt(1 + psi**2)
    return gamma, 0.0 if x[1] <= SMALLEST_OMEGA else math.exp(x[1])


@compiled()
def _loss(
    x: Floats, y: Floats, times: Ints, innovation: Mask, stationary: bool, noise: float
) -> float:
    gamma, variance = natural(x, stationary)
    return -log_likelihood(y, times, innovation, gamma, variance, stationary, noise)


@compiled()
def _inside(x: Floats) -> Mask:
    return np.array([abs(x[0]) < LARGEST_PSI - _DIFFERENCE, x[1] > SMALLEST_OMEGA + _DIFFERENCE])


@compiled()
def _gradient(
    x: Floats, y: Floats, times: Ints, innovation: Mask, stationary: bool, noise: float
) -> Floats:
    gradient = np.zeros(2)
    for i in np.flatnonzero(_inside(x)):
        step = np.zeros(2)
        step[i] = _DIFFERENCE
        up = _loss(x + step, y, times, innovation, stationary, noise)
        gradient[i] = (up - _loss(x - step, y, times, innovation, stationary, noise)) / (
            2 * _DIFFERENCE
        )
    return gradient


@compiled(error_model="numpy")
def maximise(
    y: Floats,
    times: Ints,
    innovation: Mask,
    start: Floats,
    stationary: bool,
    noise: float,
    iterations: int,
) -> tuple[Floats, float, int]:
    """The local maximum in (psi, omega) by BFGS, its log-likelihood, and the class of convergence.

    A parameter that crosses its boundary stays there.
    """
    x = start.copy()
    loss = _loss(x, y, times, innovation, stationary, noise)
    gradient = _gradient(x, y, times, innovation, stationary, noise)
    inverse = np.eye(2) / 4
    outcome = FAILED
    for _ in range(iterations):
        step = -(inverse @ gradient) * _inside(x)
        # Short steps keep the search in the basin where it started.
        step /= max(1.0, abs(step[0]) / max(1.0, abs(x[0]) / 4), abs(step[1]))
        trial_loss = loss
        for _halving in range(30):
            trial_loss = _loss(x + step, y, times, innovation, stationary, noise)
            if trial_loss <= loss + 1e-4 * (gradient @ step) + 1e-11:
                break
            step /= 2
        was_inside = _inside(x)
        x = x + step
        if not _inside(x)[0]:
            x[0] = math.copysign(LARGEST_PSI, x[0])
        if not _inside(x)[1]:
            x[1] = SMALLEST_OMEGA
        change = _gradient(x, y, times, innovation, stationary, noise) - gradient
        gradient = gradient + change
        settled = abs(trial_loss - loss) < _LIKELIHOOD_TOLERANCE * abs(loss)
        loss = trial_loss
        outcome = WEAK if settled and np.abs(gradient).mean() < _GRADIENT_TOLERANCE else FAILED
        if outcome == WEAK and np.abs(step).max() < _STEP_TOLERANCE:
            outcome = STRONG
            break
        curvature = step @ change
        if (was_inside != _inside(x)).any():
            inverse = np.eye(2) / 4
            loss = _loss(x, y, times, innovation, stationary, noise)
        elif curvature > 0:
            turn = np.eye(2) - np.outer(step, change) / curvature
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / curvature
        else:
            inverse *= 2
    return x, -loss, outcome
