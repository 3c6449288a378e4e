"""A deterministic filter on a grid of log variances, for the exact likelihood."""

import math
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.common.compiled import compiled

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


def make_chain(gamma: float, deviation: float, headroom: float, stride: int) -> Chain:
    """Lay points one shock deviation apart, which integrates a normal density to about 1e-8.

    `headroom` extends the grid upwards, in log variance. An odd `stride` multiplies the longest
    move from one day to the next.
    """
    spread = 1 / math.sqrt(1 - gamma**2)
    width = stride * _WIDTH
    below = int(_REACH * spread) + width - 1
    count = 2 * below + int(headroom / deviation) + 1
    steps = np.arange(count, dtype=np.float64) - below
    first = np.clip(np.rint(gamma * steps).astype(np.int64) + below - width // 2, 0, count - width)
    moves = np.exp(-0.5 * ((first - below - gamma * steps)[:, None] + np.arange(width)) ** 2)
    start = np.exp(-0.5 * (steps / spread) ** 2)
    return Chain(steps * deviation, start / start.sum(), first, moves / moves.sum(axis=1)[:, None])


@compiled(fastmath={"reassoc", "nsz"}, error_model="numpy")
def forward(
    squares: Floats, chain: Chain, predicted: Floats, negligible: float
) -> tuple[float, float]:
    """Filter returns with these squares, where NaN is missing: their log density and edge weight.

    Points less likely than `negligible` are dropped. The edge weight is the most that a day puts on
    the highest point kept: unless it is tiny, that day's return needed points beyond the grid.
    If `predicted` has a row per day, it receives each day's distribution given the past.
    """
    count = len(chain.points)
    precision, height = np.empty(count), np.empty(count)
    now, following = np.empty(count), np.empty(count)
    for i in range(count):
        precision[i], now[i] = math.exp(-chain.points[i]), chain.start[i]
        height[i] = math.exp(-chain.points[i] / 2) / math.sqrt(2 * math.pi)
    total = edge_weight = 0.0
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
            # The compiler unrolls the loop of constant length. The second is nearly always empty.
            for j in range(_WIDTH):
                following[at + np.uint64(j)] += weight * chain.moves[i, j]
            for j in range(_WIDTH, chain.moves.shape[1]):
                following[at + np.uint64(j)] += weight * chain.moves[i, j]
        total += math.log(density)
        underflows = density < math.exp(_LOWEST_EXPONENT + 30)
        edge_weight = max(edge_weight, 1.0 if underflows else weight / density)
        for i in range(len(now)):
            now[i] = following[i] / density
    return total, edge_weight


class Scan(NamedTuple):
    """What each day shows, given all the others.

    `tail` is the chance of so large a return, a gain is in log-likelihood, and `h` is smoothed.
    """

    tail: Floats
    ao_gain: Floats
    ao_size: Floats
    io_gain: Floats
    io_size: Floats
    h: Floats


def scan(squares: Floats, chain: Chain) -> Scan:
    """Test every day for outliers at fixed parameters. Sizes are multiples of the grid's step."""
    predicted = np.empty((len(squares), len(chain.points)))
    found = Scan(*np.zeros((len(Scan._fields), len(squares))))
    # Few points are dropped, because the search for outliers looks far into the tails.
    forward(squares, chain, predicted, 1e-60)
    _backward(squares, chain, predicted, found)
    return found


@compiled(fastmath={"reassoc", "nsz"}, error_model="numpy")
def _backward(squares: Floats, chain: Chain, predicted: Floats, found: Scan) -> None:
    """Fill `found` from the last day to the first. `future` is the later returns' density."""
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
        found.tail[t] = 1.0 if missing else tail / mass
        if not missing:
            found.ao_gain[t], found.ao_size[t] = _best_shift(others, density, spacing)
        moment = mass = 0.0
        for i in range(count):
            onward[i] = density[i] * future[i] / highest
            moment += predicted[t, i] * onward[i] * points[i]
            mass += predicted[t, i] * onward[i]
        found.io_gain[t], found.io_size[t] = _best_shift(predicted[t], onward, spacing)
        found.h[t] = moment / mass
        for i in range(count):
            reached = 0.0
            for j in range(chain.moves.shape[1]):
                reached += chain.moves[i, j] * onward[chain.first[i] + j]
            future[i] = max(reached, 1e-100)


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
