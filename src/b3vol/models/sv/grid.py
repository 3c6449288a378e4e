"""A deterministic filter on a grid of log variances, for the exact likelihood."""

import math
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.common.compiled import compiled, compiled_part

# The grid reaches this many stationary deviations from the mean, and a step this many shocks.
_REACH = 6
_LARGEST_OUTLIER = 8.0
_FLOOR = 1e-300
_WIDTH = 2 * _REACH + 1
_LOWEST_EXPONENT = -500.0


class Chain(NamedTuple):
    """Point i moves to `first[i] + j` with probability `moves[i, j]`."""

    points: Floats
    start: Floats
    first: Ints
    moves: Floats


@compiled()
def make_chain(gamma: float, deviation: float, headroom: float, stride: int = 1) -> Chain:
    """Points one shock deviation apart, which integrates a normal density to about 1e-8.

    An odd `stride` multiplies the longest step.
    """
    spread = 1 / math.sqrt(1 - gamma**2)
    width = stride * _WIDTH
    below = int(_REACH * spread) + width - 1
    count = 2 * below + int(headroom / deviation) + 1
    points, start = np.empty(count), np.empty(count)
    first, moves = np.empty(count, np.int64), np.empty((count, width))
    for i in range(count):
        step = i - below
        points[i], start[i] = step * deviation, math.exp(-0.5 * (step / spread) ** 2)
        first[i] = min(max(round(gamma * step) + below - width // 2, 0), count - width)
        for j in range(width):
            moves[i, j] = math.exp(-0.5 * (first[i] + j - below - gamma * step) ** 2)
        _normalise(moves[i])
    _normalise(start)
    return Chain(points, start, first, moves)


@compiled_part(error_model="numpy")
def _normalise(weights: Floats) -> None:
    total = 0.0
    for weight in weights:
        total += weight
    for i in range(len(weights)):
        weights[i] /= total


@compiled(fastmath={"reassoc", "nsz"}, error_model="numpy")
def forward(
    squares: Floats, chain: Chain, predicted: Floats, negligible: float
) -> tuple[float, float]:
    """The log density of returns with these squares, where NaN is missing, and the strain.

    Points less likely than `negligible` are dropped. The strain is the most weight that a day puts
    on the highest point kept: unless it is tiny, the return called for points that are not there.
    If `predicted` has a row per day, it receives each day's distribution given the past.
    """
    count = len(chain.points)
    precision, height = np.empty(count), np.empty(count)
    now, following = np.empty(count), np.empty(count)
    for i in range(count):
        precision[i], now[i] = math.exp(-chain.points[i]), chain.start[i]
        height[i] = math.exp(-chain.points[i] / 2) / math.sqrt(2 * math.pi)
    total = strain = 0.0
    for t in range(len(squares)):
        for i in range(count):
            following[i] = 0.0
        for i in range(count if len(predicted) else 0):
            predicted[t, i] = now[i]
        density = weight = 0.0
        for i in range(len(now)):
            if now[i] < negligible:
                continue
            weight = now[i]
            if not math.isnan(squares[t]):
                weight *= height[i] * math.exp(
                    max(-0.5 * squares[t] * precision[i], _LOWEST_EXPONENT)
                )
            density += weight
            at = np.uint64(chain.first[i])
            # A loop of constant length is unrolled, and nearly every call has no other part.
            for j in range(_WIDTH):
                following[at + np.uint64(j)] += weight * chain.moves[i, j]
            for j in range(_WIDTH, chain.moves.shape[1]):
                following[at + np.uint64(j)] += weight * chain.moves[i, j]
        total += math.log(density)
        underflows = density < math.exp(_LOWEST_EXPONENT + 30)
        strain = max(strain, 1.0 if underflows else weight / density)
        for i in range(len(now)):
            now[i] = following[i] / density
    return total, strain


def scan(squares: Floats, chain: Chain) -> Floats:
    """For each day, given all the others and at fixed parameters, these rows:

    the chance of so large a return; the best AO's gain and size; the best IO's gain and size; and
    the smoothed mean of h. Sizes are multiples of the grid's spacing.
    """
    predicted, found = np.empty((len(squares), len(chain.points))), np.zeros((6, len(squares)))
    # The search for outliers looks far into the tails.
    forward(squares, chain, predicted, 1e-60)
    _backward(squares, chain, predicted, found)
    return found


@compiled(fastmath={"reassoc", "nsz"}, error_model="numpy")
def _backward(squares: Floats, chain: Chain, predicted: Floats, found: Floats) -> None:
    points, count = chain.points, len(chain.points)
    spacing = points[1] - points[0]
    future, onward = np.empty(count), np.empty(count)
    others, density = np.empty(count), np.empty(count)
    for i in range(count):
        future[i] = 1.0
    for t in range(len(squares) - 1, -1, -1):
        missing = math.isnan(squares[t])
        tail = mass = highest = 0.0
        for i in range(count):
            scaled = squares[t] * math.exp(-points[i])
            exponent = 0.0 if missing else max(-0.5 * (scaled + points[i]), _LOWEST_EXPONENT)
            others[i], density[i] = predicted[t, i] * future[i], math.exp(exponent)
            tail += others[i] * math.erfc(math.sqrt(scaled / 2))
            mass += others[i]
            highest = max(highest, density[i] * future[i])
        found[0, t] = 1.0 if missing else tail / mass
        if not missing:
            found[1, t], found[2, t] = _best_shift(others, density, spacing)
        moment = mass = 0.0
        for i in range(count):
            onward[i] = density[i] * future[i] / highest
            moment += predicted[t, i] * onward[i] * points[i]
            mass += predicted[t, i] * onward[i]
        found[3, t], found[4, t] = _best_shift(predicted[t], onward, spacing)
        found[5, t] = moment / mass
        for i in range(count):
            reached = 0.0
            for j in range(chain.moves.shape[1]):
                reached += chain.moves[i, j] * onward[chain.first[i] + j]
            future[i] = max(reached, 1e-100)


@compiled_part(fastmath={"reassoc", "nsz"}, error_model="numpy")
def _best_shift(before: Floats, after: Floats, spacing: float) -> tuple[float, float]:
    """The log ratio and the size of the upward move of `before` that best overlaps `after`."""
    plain = best = size = 0.0
    for shift in range(min(int(_LARGEST_OUTLIER / spacing) + 1, len(before))):
        later, overlap = after[shift:], _FLOOR
        for i in range(len(later)):
            overlap += before[i] * later[i]
        if shift == 0:
            plain = overlap
        if overlap > best:
            best, size = overlap, shift * spacing
    return math.log(best / plain), size
