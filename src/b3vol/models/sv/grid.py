"""A deterministic filter on a grid of log variances, for the exact likelihood."""

import math
from typing import NamedTuple

import numpy as np

from b3vol.arrays import Floats, Ints
from b3vol.compiled import compiled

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
    steps = np.arange(-below, below + int(headroom / deviation) + 1)
    first, moves = np.empty(len(steps), np.int64), np.empty((len(steps), width))
    for i in range(len(steps)):
        first[i] = min(max(round(gamma * steps[i]) + below - width // 2, 0), len(steps) - width)
        moves[i] = np.exp(-0.5 * (steps[first[i] : first[i] + width] - gamma * steps[i]) ** 2)
        moves[i] /= moves[i].sum()
    start = np.exp(-0.5 * (steps / spread) ** 2)
    return Chain(steps.astype(np.float64) * deviation, start / start.sum(), first, moves)


@compiled(fastmath={"reassoc", "nsz"}, error_model="numpy")
def forward(
    squares: Floats, chain: Chain, predicted: Floats, negligible: float
) -> tuple[float, float]:
    """The log density of returns with these squares, where NaN is missing, and the strain.

    Points less likely than `negligible` are dropped. The strain is the most weight that a day puts
    on the highest point kept: unless it is tiny, the return called for points that are not there.
    If `predicted` has a row per day, it receives each day's distribution given the past.
    """
    precision, height = np.exp(-chain.points), np.exp(-chain.points / 2) / math.sqrt(2 * math.pi)
    now, following = chain.start.copy(), np.empty_like(chain.start)
    total = strain = 0.0
    for t in range(len(squares)):
        if len(predicted):
            predicted[t] = now
        following[:] = 0.0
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


@compiled(fastmath={"reassoc", "nsz"}, error_model="numpy")
def scan(squares: Floats, chain: Chain) -> Floats:
    """For each day, given all the others and at fixed parameters, these rows:

    the chance of so large a return; the best AO's gain and size; the best IO's gain and size; and
    the smoothed mean of h. Sizes are multiples of the grid's spacing.
    """
    points, count = chain.points, len(chain.points)
    spacing = points[1] - points[0]
    predicted, found = np.empty((len(squares), count)), np.zeros((6, len(squares)))
    # The search for outliers looks far into the tails.
    forward(squares, chain, predicted, 1e-60)
    future = np.ones(count)
    for t in range(len(squares) - 1, -1, -1):
        others, density = predicted[t] * future, np.ones(count)
        found[0, t] = 1.0
        if not math.isnan(squares[t]):
            scaled = squares[t] * np.exp(-points)
            density = np.exp(np.maximum(-0.5 * (scaled + points), _LOWEST_EXPONENT))
            tail = 0.0
            for i in range(count):
                tail += others[i] * math.erfc(math.sqrt(scaled[i] / 2))
            found[0, t] = tail / others.sum()
            found[1, t], found[2, t] = _best_shift(others, density, spacing)
        onward = density * future
        onward /= onward.max()
        found[3, t], found[4, t] = _best_shift(predicted[t], onward, spacing)
        found[5, t] = (predicted[t] * onward * points).sum() / (predicted[t] * onward).sum()
        for i in range(count):
            reached = onward[chain.first[i] : chain.first[i] + chain.moves.shape[1]]
            future[i] = max((chain.moves[i] * reached).sum(), 1e-100)
    return found


@compiled(fastmath={"reassoc", "nsz"}, error_model="numpy")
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
