"""The compiled likelihoods of GARCH, HEAVY, Realized GARCH and ARFIMA, and their maximiser.

Each likelihood returns a loss, which is -2 ln L / n up to a constant, and writes the loss's
gradient in its coefficients `c` into `slopes`. The maximiser is compiled too, because one step of
scipy's optimisers costs as much as a whole fit here, and a study makes thousands of fits.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats, Mask
from b3vol.common.compiled import compiled

MEAN_SIZE = math.sqrt(2 / math.pi)  # E|z| for a standard normal z.
_LARGEST_LOG_VARIANCE = 27.0
_LONGEST_STEP = 0.25
_DIFFERENCE = 1e-7  # The step of the finite differences that give the curvature.
_SMALLEST_GAIN = 1e-10
_SAME_MINIMUM = 2e-3


class Likelihood(IntEnum):
    LINEAR = 0
    STATIONARY = 1  # LINEAR, with coefficients that add up to at most 1.
    EGARCH = 2
    REALIZED_GARCH = 3
    WHITTLE = 4


class Problem(NamedTuple):
    """A `Likelihood`, its rows of data, its recursion's value before day one, and its orders."""

    kind: int
    data: Floats
    start: float
    p: int
    q: int


@compiled(fastmath={"contract"})
def recurse(values: Floats, weights: Floats, start: float) -> Floats:
    """Overwrite x_t with y_t = x_t + sum weights[j] y_t-1-j, where y is `start` before day one."""
    first = weights[0] if len(weights) else 0.0
    previous = start
    for t in range(len(values)):
        value = values[t]
        for lag in range(2, len(weights) + 1):
            value += weights[lag - 1] * (values[t - lag] if t >= lag else start)
        previous = values[t] = value + first * previous
    return values


@compiled(fastmath={"reassoc"})
def _dot(left: Floats, right: Floats, lag: int, start: float) -> float:
    """The sum of left[t] right[t - lag], where `right` is `start` before day one."""
    total, later = 0.0, left[lag:]
    for t in range(min(lag, len(left))):
        total += left[t] * start
    for t in range(len(later)):
        total += later[t] * right[t]
    return total


@compiled(error_model="numpy")
def _sum_of_logs(values: Floats) -> float:
    """Logarithms are slow, so this takes one of each product of sixteen values."""
    total, product = 0.0, 1.0
    for t in range(len(values)):
        product *= values[t]
        if t % 16 == 15:
            total += math.log(product)
            product = 1.0
    return total + math.log(product)


@compiled(error_model="numpy", fastmath={"reassoc"})
def _linear(problem: Problem, c: Floats, slopes: Floats) -> float:
    """data[0, t] has mean h_t = c[0] + sum c[i] data[i, t] + sum beta_j h_t-j. Betas end `c`."""
    data = problem.data
    rows, n = data.shape
    h, by_h, total = np.empty(n), np.empty(n), 0.0
    for t in range(n):
        h[t] = c[0]
    for i in range(1, rows):
        for t in range(n):
            h[t] += c[i] * data[i, t]
    recurse(h, c[rows:], problem.start)
    for t in range(n):
        inverse = 1 / h[t]
        total += data[0, t] * inverse
        by_h[t] = (1 - data[0, t] * inverse) * inverse
    # Running the recursion backwards adds what each h_t does to the loss through the later ones.
    recurse(by_h[::-1], c[rows:], 0.0)
    slopes[0] = _dot(by_h, h, n, 1.0) / n
    for i in range(1, rows):
        slopes[i] = _dot(by_h, data[i], 0, 0.0) / n
    for j in range(problem.p):
        slopes[rows + j] = _dot(by_h, h, j + 1, problem.start) / n
    return (total + _sum_of_logs(h)) / n


@compiled(error_model="numpy", fastmath={"contract"})
def egarch_filter(problem: Problem, c: Floats, days: int) -> tuple[Floats, Floats]:
    """Each day's ln h, followed by its mean on `days` more, and each return's shock z.

    `c` is omega, q alphas, q gammas and p betas. If ln h explodes, it is NaN from that day on.
    """
    returns, p, q = problem.data[0], problem.p, problem.q
    log_h, z = np.empty(len(returns) + days), np.empty(len(returns))
    beta = c[1 + 2 * q] if p else 0.0
    previous, shock = problem.start, 0.0
    for t in range(len(log_h)):
        # The first lag goes through `previous` and `shock`, which is quicker than through memory.
        value = c[0]
        for j in range(1, p):
            value += c[1 + 2 * q + j] * (log_h[t - 1 - j] if t > j else problem.start)
        for j in range(max(t - len(z), 1), min(q, t)):
            value += c[1 + j] * (abs(z[t - 1 - j]) - MEAN_SIZE) + c[1 + q + j] * z[t - 1 - j]
        value += beta * previous + shock
        previous = log_h[t] = value if abs(value) < _LARGEST_LOG_VARIANCE else math.nan
        shock = 0.0
        if t < len(z):
            z[t] = returns[t] * math.exp(-previous / 2)
            shock = c[1] * (abs(z[t]) - MEAN_SIZE) + c[1 + q] * z[t]
    return log_h, z


@compiled(error_model="numpy")
def egarch_backwards(problem: Problem, c: Floats, z: Floats, by_log_h: Floats) -> Floats:
    """Add to the derivative in each ln h_t what that does through the later ones, in place."""
    p, q, n = problem.p, problem.q, len(by_log_h)
    for t in range(n - 2, -1, -1):
        total = by_log_h[t]
        for j in range(min(max(p, q), n - 1 - t)):
            effect = c[1 + 2 * q + j] if j < p else 0.0
            if j < q:
                effect -= (c[1 + j] * abs(z[t]) + c[1 + q + j] * z[t]) / 2
            total += effect * by_log_h[t + 1 + j]
        by_log_h[t] = total
    return by_log_h


@compiled(error_model="numpy")
def _egarch(problem: Problem, c: Floats, slopes: Floats) -> float:
    log_h, z = egarch_filter(problem, c, 0)
    n, q = len(z), problem.q
    by_log_h, sizes, total = np.empty(n), np.empty(n), 0.0
    for t in range(n):
        total += log_h[t] + z[t] * z[t]
        by_log_h[t] = 1 - z[t] * z[t]
        sizes[t] = abs(z[t]) - MEAN_SIZE
    egarch_backwards(problem, c, z, by_log_h)
    slopes[0] = _dot(by_log_h, z, n, 1.0) / n
    for j in range(q):
        slopes[1 + j] = _dot(by_log_h, sizes, j + 1, 0.0) / n
        slopes[1 + q + j] = _dot(by_log_h, z, j + 1, 0.0) / n
    for j in range(problem.p):
        slopes[1 + 2 * q + j] = _dot(by_log_h, log_h, j + 1, problem.start) / n
    return total / n


@compiled(error_model="numpy")
def measurement(data: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Realized GARCH's regressors (1, ln h, z, z^2 - 1), and the coefficients of data[1] on them.

    `data` holds the returns and the log realized variances, and `c` is (mean ln h, beta, gamma).
    """
    level, beta, gamma = c[0], c[1], c[2]
    rows, products, right = np.empty((4, data.shape[1])), np.empty((4, 4)), np.empty(4)
    log_h = level
    for t in range(data.shape[1]):
        z = data[0, t] * math.exp(-log_h / 2)
        rows[0, t], rows[1, t], rows[2, t], rows[3, t] = 1.0, log_h, z, z * z - 1
        log_h = level * (1 - beta) + beta * log_h + gamma * data[1, t]
    for i in range(4):
        right[i] = _dot(rows[i], data[1], 0, 0.0)
        for j in range(i, 4):
            products[i, j] = _dot(rows[i], rows[j], 0, 0.0)
    return rows, _solve(products, right, np.ones(4, np.bool_))


@compiled(error_model="numpy")
def _realized_garch(data: Floats, c: Floats, slopes: Floats) -> float:
    """The measurement equation is at its optimum, so its coefficients add nothing to the slopes."""
    rows, fitted = measurement(data, c)
    xi, phi, tau1, tau2 = fitted[0], fitted[1], fitted[2], fitted[3]
    n, errors, total = data.shape[1], np.empty(data.shape[1]), 0.0
    for t in range(n):
        errors[t] = data[1, t] - xi - phi * rows[1, t] - tau1 * rows[2, t] - tau2 * rows[3, t]
        total += rows[1, t] + rows[3, t] + 1
    noise = _dot(errors, errors, 0, 0.0) / n
    by_level = by_beta = by_gamma = log_h_by_beta = log_h_by_gamma = 0.0
    for t in range(n):
        z = rows[2, t]
        by_log_h = 1 - z * z + errors[t] * (tau1 * z + 2 * tau2 * z * z - 2 * phi) / noise
        by_level += by_log_h
        by_beta += by_log_h * log_h_by_beta
        by_gamma += by_log_h * log_h_by_gamma
        log_h_by_beta = rows[1, t] - c[0] + c[1] * log_h_by_beta
        log_h_by_gamma = data[1, t] + c[1] * log_h_by_gamma
    slopes[0], slopes[1], slopes[2] = by_level / n, by_beta / n, by_gamma / n
    return total / n + np.log(noise)


@compiled(error_model="numpy")
def _filter_gain(c: Floats, z: Floats, by_c: Floats) -> Floats:
    """|1 - sum c_k z^k|^2 at each frequency. Row k of `by_c` gets its log's derivative in c_k.

    The rows of `z` are the real and the imaginary parts of z, z^2 and so on.
    """
    n = z.shape[1]
    real, imaginary, gain = np.ones(n), np.zeros(n), np.empty(n)
    for k in range(len(c)):
        for j in range(n):
            real[j] -= c[k] * z[2 * k, j]
            imaginary[j] -= c[k] * z[2 * k + 1, j]
    for j in range(n):
        gain[j] = real[j] * real[j] + imaginary[j] * imaginary[j]
    for k in range(len(c)):
        for j in range(n):
            by_c[k, j] = -2 * (real[j] * z[2 * k, j] + imaginary[j] * z[2 * k + 1, j]) / gain[j]
    return gain


@compiled(error_model="numpy", fastmath={"reassoc"})
def _whittle(problem: Problem, c: Floats, slopes: Floats) -> float:
    """ARFIMA's loss. `c` is d, the p AR and q negated MA coefficients, and the noise's share.

    The rows of data are the periodogram, ln |1 - z|^2, and the `z` of `_filter_gain`.
    """
    data, p, n = problem.data, problem.p, problem.data.shape[1]
    by_c = np.empty((p + problem.q, n))
    ar_gain = _filter_gain(c[1 : 1 + p], data[2:], by_c)
    ma_gain = _filter_gain(c[1 + p : -1], data[2:], by_c[p:])
    noise = c[-1] / (1 - c[-1])
    spectrum, by_log_signal, variance = np.empty(n), np.empty(n), 0.0
    for j in range(n):
        spectrum[j] = math.exp(-c[0] * data[1, j])
    for j in range(n):
        spectrum[j] = spectrum[j] * ma_gain[j] / ar_gain[j] + noise
        variance += data[0, j] / spectrum[j]
    variance /= n
    by_noise = 0.0
    for j in range(n):
        by_spectrum = (spectrum[j] - data[0, j] / variance) / spectrum[j] ** 2
        by_log_signal[j] = by_spectrum * (spectrum[j] - noise)
        by_noise += by_spectrum
    slopes[0] = -_dot(by_log_signal, data[1], 0, 0.0) / n
    for k in range(len(by_c)):
        slopes[1 + k] = (-1 if k < p else 1) * _dot(by_log_signal, by_c[k], 0, 0.0) / n
    slopes[-1] = by_noise / n / (1 - c[-1]) ** 2
    return np.log(variance) + _sum_of_logs(spectrum) / n


@compiled()
def _from_shares(values: Floats) -> None:
    """Turn each share of what the earlier coefficients leave of 1 into a coefficient, in place."""
    left = 1.0
    for i in range(len(values)):
        values[i], left = left * values[i], left * (1 - values[i])


@compiled()
def _from_partials(values: Floats) -> None:
    """Turn partial autocorrelations into AR coefficients, in place (Durbin and Levinson)."""
    for k in range(len(values)):
        for i in range((k + 1) // 2):
            low, high = values[i], values[k - 1 - i]
            values[i], values[k - 1 - i] = low - values[k] * high, high - values[k] * low


@compiled()
def coefficients(problem: Problem, x: Floats) -> Floats:
    """The coefficients at a point of the search, in whose variables every constraint is a bound."""
    c = x.copy()
    if problem.kind == Likelihood.STATIONARY:
        _from_shares(c[1:])
    elif problem.kind == Likelihood.EGARCH:
        _from_shares(c[1 + 2 * problem.q :])
    elif problem.kind == Likelihood.WHITTLE:
        _from_partials(c[1 : 1 + problem.p])
        _from_partials(c[1 + problem.p : -1])
    return c


@compiled()
def loss_at(problem: Problem, x: Floats, slopes: Floats) -> float:
    """The loss at a point of the search. `slopes` gets its gradient in the search's variables."""
    c, by_c = coefficients(problem, x), np.empty(len(x))
    if problem.kind == Likelihood.EGARCH:
        loss = _egarch(problem, c, by_c)
    elif problem.kind == Likelihood.REALIZED_GARCH:
        loss = _realized_garch(problem.data, c, by_c)
    elif problem.kind == Likelihood.WHITTLE:
        loss = _whittle(problem, c, by_c)
    else:
        loss = _linear(problem, c, by_c)
    # The coefficients are linear in each variable, so a step of 1 gives their exact derivatives.
    moved = x.copy()
    for i in range(len(x)):
        moved[i] += 1
        shifted = coefficients(problem, moved)
        moved[i], slopes[i] = x[i], 0.0
        for j in range(len(x)):
            slopes[i] += by_c[j] * (shifted[j] - c[j])
    return loss


@compiled(error_model="numpy")
def _solve(matrix: Floats, right: Floats, free: Mask) -> Floats:
    """Solve a symmetric system, given its upper triangle, for the free variables. Others are 0.

    Pivots are made positive, so that a Newton step always goes downhill.
    """
    k, a, x = len(right), matrix.copy(), right.copy()
    for i in range(k):
        if free[i]:
            a[i, i] = max(abs(a[i, i]), 1e-9 * abs(matrix[i, i]), 1e-12)
            for row in range(i + 1, k):
                factor = a[i, row] / a[i, i]
                x[row] -= factor * x[i]
                for column in range(row, k):
                    a[row, column] -= factor * a[i, column]
    for i in range(k - 1, -1, -1):
        for column in range(i + 1, k):
            x[i] -= a[i, column] * x[column]
        x[i] = x[i] / a[i, i] if free[i] else 0.0
    return x


@compiled(error_model="numpy")
def _newton_step(problem: Problem, x: Floats, slopes: Floats, box: Floats) -> Floats:
    """The step to subtract from x. A variable stays on its bound if its slope or step leads out."""
    k = len(x)
    free, curvature = np.empty(k, np.bool_), np.zeros((k, k))
    for i in range(k):
        free[i] = (x[i] > box[0, i] and slopes[i] >= 0) or (x[i] < box[1, i] and slopes[i] <= 0)
        if free[i]:
            moved = x.copy()
            moved[i] += _DIFFERENCE
            loss_at(problem, moved, curvature[i])
            for j in range(k):
                curvature[i, j] = (curvature[i, j] - slopes[j]) / _DIFFERENCE
    while True:
        step = _solve(curvature, slopes, free)
        for i in range(k):
            if (x[i] <= box[0, i] and step[i] > 0) or (x[i] >= box[1, i] and step[i] < 0):
                free[i] = False
                break
        else:
            return step


@compiled(error_model="numpy")
def descend(problem: Problem, x: Floats, box: Floats, known: Floats, iterations: int) -> float:
    """Move x to a local minimum by Newton's method, within the rows of `box`, and return its loss.

    The loss is infinite if the search fails, or stops early because it nears a row of `known`.
    """
    k = len(x)
    slopes, trial = np.zeros(k), np.empty(k)
    loss = loss_at(problem, x, slopes)
    for _ in range(iterations):
        for minimum in known:
            distance = 0.0
            for i in range(k):
                distance = max(distance, abs(minimum[i] - x[i]))
            if distance < _SAME_MINIMUM:
                return math.inf
        step = _newton_step(problem, x, slopes, box)
        gain, length = 0.0, 1.0
        for i in range(k):
            gain += step[i] * slopes[i]
            if step[i] != 0:
                room = x[i] - box[0, i] if step[i] > 0 else box[1, i] - x[i]
                length = min(length, min(room, _LONGEST_STEP) / abs(step[i]))
        if not math.isfinite(loss + gain):
            return math.inf
        for _halving in range(30):
            for i in range(k):
                trial[i] = x[i] - length * step[i]
                for limit in box[:, i]:
                    trial[i] = limit if abs(trial[i] - limit) < 1e-13 else trial[i]
            lower = loss_at(problem, trial, slopes)
            if lower <= loss - 1e-4 * length * gain + 1e-13:
                break
            length /= 2
        else:
            return loss if gain < _SMALLEST_GAIN else math.inf
        for i in range(k):
            x[i] = trial[i]
        loss = lower
        if gain < _SMALLEST_GAIN:
            return loss
    return math.inf
