"""The compiled likelihoods of the models that are fitted every day, and their maximiser.

They share a file because numba's cache does not notice changes in another. Each gives a loss,
which is -2 ln L / n up to a constant, and writes its gradient. One step of scipy's optimisers costs
as much as a whole fit here.
"""

import math

import numpy as np

from b3vol.common.arrays import Floats, Mask
from b3vol.common.compiled import compiled, compiled_part

LINEAR, STATIONARY, EGARCH, REALIZED_GARCH, WHITTLE = range(5)
MEAN_SIZE = math.sqrt(2 / math.pi)
LARGEST_LOG = 27.0
_ITERATIONS, _LONGEST_STEP, _DIFFERENCE, _SETTLED, _SAME_PEAK = 80, 0.25, 1e-7, 1e-10, 2e-3


@compiled_part(error_model="numpy")
def _linear(
    data: Floats, h: float, omega: float, first: float, second: float, beta: float, slopes: Floats
) -> float:
    """data[0] has mean h_t = omega + first data[1, t] + second data[2, t] + beta h_t-1."""
    n = data.shape[1]
    total = d0 = d1 = d2 = d3 = g0 = g1 = g2 = g3 = 0.0
    product = 1.0
    for t in range(n):
        d0, d1, d2 = 1 + beta * d0, data[1, t] + beta * d1, data[2, t] + beta * d2
        d3 = h + beta * d3
        h = omega + first * data[1, t] + second * data[2, t] + beta * h
        inverse = 1 / h
        ratio = data[0, t] * inverse
        pull = (1 - ratio) * inverse
        g0, g1, g2, g3 = g0 + pull * d0, g1 + pull * d1, g2 + pull * d2, g3 + pull * d3
        total += ratio
        # One logarithm serves sixteen days.
        product *= h
        if t % 16 == 15:
            total, product = total + math.log(product), 1.0
    slopes[0], slopes[1], slopes[2], slopes[3] = g0 / n, g1 / n, g2 / n, g3 / n
    return (total + math.log(product)) / n


@compiled_part(error_model="numpy")
def _stationary(data: Floats, start: float, x: Floats, slopes: Floats) -> float:
    """Each coefficient is a share of what the earlier ones leave of 1, so the limits are a box."""
    u, v, w = x[1], x[2], x[3]
    loss = _linear(data, start, x[0], u, (1 - u) * v, (1 - u) * (1 - v) * w, slopes)
    second, beta = slopes[2], slopes[3]
    slopes[1] -= v * second + (1 - v) * w * beta
    slopes[2] = (1 - u) * (second - w * beta)
    slopes[3] = (1 - u) * (1 - v) * beta
    return loss


@compiled_part(error_model="numpy")
def _egarch(data: Floats, start: float, x: Floats, slopes: Floats) -> float:
    omega, alpha, gamma, beta = x[0], x[1], x[2], x[3]
    n, log_h = data.shape[1], omega + beta * start
    d0, d1, d2, d3 = 1.0, 0.0, 0.0, start
    total = g0 = g1 = g2 = g3 = 0.0
    for t in range(n):
        if not abs(log_h) < LARGEST_LOG:
            return math.inf
        z = data[0, t] * math.exp(-log_h / 2)
        total, pull = total + log_h + z * z, 1 - z * z
        g0, g1, g2, g3 = g0 + pull * d0, g1 + pull * d1, g2 + pull * d2, g3 + pull * d3
        news = alpha * abs(z) + gamma * z
        carry = beta - news / 2
        d0, d1 = 1 + carry * d0, abs(z) - MEAN_SIZE + carry * d1
        d2, d3 = z + carry * d2, log_h + carry * d3
        log_h = omega + news - alpha * MEAN_SIZE + beta * log_h
    slopes[0], slopes[1], slopes[2], slopes[3] = g0 / n, g1 / n, g2 / n, g3 / n
    return total / n


@compiled(error_model="numpy")
def measurement(data: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Realized GARCH's rows (1, ln h, z, z^2 - 1), and the coefficients of data[1] on them."""
    level, beta, gamma = x[0], x[1], x[2]
    rows, products, right = np.empty((data.shape[1], 4)), np.zeros((4, 4)), np.zeros(4)
    log_h = level
    for t in range(len(rows)):
        z = data[0, t] * math.exp(-log_h / 2)
        rows[t, 0], rows[t, 1], rows[t, 2], rows[t, 3] = 1.0, log_h, z, z * z - 1
        log_h = level * (1 - beta) + beta * log_h + gamma * data[1, t]
    for i in range(4):
        a = b = c = d = e = 0.0
        for t in range(len(rows)):
            own = rows[t, i]
            a, b, c = a + own, b + own * rows[t, 1], c + own * rows[t, 2]
            d, e = d + own * rows[t, 3], e + own * data[1, t]
        products[i, 0], products[i, 1], products[i, 2], products[i, 3], right[i] = a, b, c, d, e
    return rows, _solve(products, right, np.ones(4, np.bool_))


@compiled_part(error_model="numpy")
def _realized_garch(data: Floats, x: Floats, slopes: Floats) -> float:
    """The measurement equation is at its optimum, so its coefficients add nothing to the slopes."""
    rows, c = measurement(data, x)
    n, beta = len(rows), x[1]
    total = squares = d1 = d2 = g0 = g1 = g2 = m0 = m1 = m2 = 0.0
    for t in range(n):
        log_h, z, excess = rows[t, 1], rows[t, 2], rows[t, 3]
        error = data[1, t] - c[0] - c[1] * log_h - c[2] * z - c[3] * excess
        total, squares = total + log_h + z * z, squares + error * error
        pull = error * (c[2] * z + 2 * c[3] * z * z - 2 * c[1])
        g0, g1, g2 = g0 - excess, g1 - excess * d1, g2 - excess * d2
        m0, m1, m2 = m0 + pull, m1 + pull * d1, m2 + pull * d2
        d1, d2 = log_h - x[0] + beta * d1, data[1, t] + beta * d2
    slopes[0], slopes[1] = g0 / n + m0 / squares, g1 / n + m1 / squares
    slopes[2] = g2 / n + m2 / squares
    return total / n + np.log(squares / n)


@compiled_part(error_model="numpy")
def _whittle(data: Floats, x: Floats, slopes: Floats) -> float:
    """ARFIMA(1, d, 0). The rows are the periodogram, ln |1 - z|^2 and the frequency's cosine."""
    d, ar, n = x[0], x[1], data.shape[1]
    total = by_d = by_ar = gains = turns = logs = 0.0
    product = 1.0
    for j in range(n):
        auto, turn = 1 - 2 * ar * data[2, j] + ar * ar, 2 * (ar - data[2, j])
        power = data[0, j] * math.exp(d * data[1, j])
        total, by_ar = total + power * auto, by_ar + power * turn
        by_d += power * auto * data[1, j]
        gains, turns, product = gains + data[1, j], turns + turn / auto, product * auto
        if j % 16 == 15:
            logs, product = logs + math.log(product), 1.0
    slopes[0], slopes[1] = by_d / total - gains / n, by_ar / total - turns / n
    return np.log(total / n) - (logs + math.log(product) + d * gains) / n


@compiled_part()
def loss_at(kind: int, data: Floats, start: float, x: Floats, slopes: Floats) -> float:
    if kind == LINEAR:
        return _linear(data, start, x[0], x[1], x[2], x[3], slopes)
    if kind == STATIONARY:
        return _stationary(data, start, x, slopes)
    if kind == EGARCH:
        return _egarch(data, start, x, slopes)
    if kind == REALIZED_GARCH:
        return _realized_garch(data, x, slopes)
    return _whittle(data, x, slopes)


@compiled_part(error_model="numpy")
def _solve(matrix: Floats, right: Floats, free: Mask) -> Floats:
    """Among the free variables. Pivots are made positive, so that a Newton step goes downhill."""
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


@compiled_part(error_model="numpy")
def _newton_step(
    kind: int, data: Floats, start: float, x: Floats, slopes: Floats, box: Floats
) -> Floats:
    """To be subtracted. A variable stays on its bound if its slope, or its step, points out."""
    k = len(x)
    free, curvature = np.empty(k, np.bool_), np.zeros((k, k))
    for i in range(k):
        free[i] = (x[i] > box[0, i] and slopes[i] >= 0) or (x[i] < box[1, i] and slopes[i] <= 0)
        if free[i]:
            here = x[i]
            x[i] += _DIFFERENCE
            loss_at(kind, data, start, x, curvature[i])
            x[i] = here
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


@compiled_part(error_model="numpy")
def _descend(kind: int, data: Floats, start: float, x: Floats, box: Floats, known: Floats) -> float:
    """Moves x to a local minimum. The loss is infinite if it finds none, or one that is `known`."""
    k = len(x)
    slopes, trial = np.zeros(k), np.empty(k)
    loss = loss_at(kind, data, start, x, slopes)
    for _ in range(_ITERATIONS):
        for peak in known:
            distance = 0.0
            for i in range(k):
                distance = max(distance, abs(peak[i] - x[i]))
            if distance < _SAME_PEAK:
                return math.inf
        step = _newton_step(kind, data, start, x, slopes, box)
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
            lower = loss_at(kind, data, start, trial, slopes)
            if lower <= loss - 1e-4 * length * gain + 1e-13:
                break
            length /= 2
        else:
            return loss if gain < _SETTLED else math.inf
        for i in range(k):
            x[i] = trial[i]
        loss = lower
        if gain < _SETTLED:
            return loss
    return math.inf


@compiled(error_model="numpy")
def minima(kind: int, data: Floats, start: float, points: Floats, box: Floats) -> Floats:
    """Moves each of the points to a local minimum, keeping the distinct ones in the first rows."""
    losses, found = np.empty(len(points)), 0
    for row in range(len(points)):
        for i in range(points.shape[1]):
            points[found, i] = points[row, i]
        losses[found] = _descend(kind, data, start, points[found], box, points[:found])
        found += math.isfinite(losses[found])
    return losses[:found]
