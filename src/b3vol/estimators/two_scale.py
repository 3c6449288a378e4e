"""The jump-robust two-scale estimator of Boudt and Zhang (2015), as R's highfrequency has it."""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.compiled import compiled
from b3vol.errors import NotEstimable
from b3vol.estimators.chi_square import cdf3
from b3vol.estimators.realized import medrv

_ROUNDS, _SLOTS = 20, 256


@dataclass(frozen=True)
class Fit:
    variance: float
    log_prices: Floats
    # A squared move over dt seconds is kept up to slope * dt + floor.
    slope: float
    floor: float
    weights: dict[int, float]


def rrtscov(
    times: Floats, prices: Floats, slow: int = 300, fast: int = 1, eta: float = 9.0
) -> float:
    """zeta * (A_slow - rho * A_fast) / (1 - rho), from every trade of the day.

    A_L averages the squared L-trade log returns that lie within eta times their expected size.
    That size depends on the estimate, so the two are iterated 20 times. Pure noise can give a
    negative result.
    """
    return fit(np.asarray(times, dtype=np.float64), prices, slow, fast, eta).variance


def rrtscov_terms(
    times: Floats, prices: Floats, marks: Floats, slow: int = 300, fast: int = 1, eta: float = 9.0
) -> Floats:
    """The estimate split over the intervals between marks, each move placed at its midpoint."""
    found = fit(times, prices, slow, fast, eta)
    terms = np.zeros(len(marks) - 1)
    for lag, weight in found.weights.items():
        squares = (found.log_prices[lag:] - found.log_prices[:-lag]) ** 2
        kept = squares <= found.slope * (times[lag:] - times[:-lag]) + found.floor
        if not kept.any():
            kept[:] = True
        interval = np.searchsorted(marks[1:-1], (times[lag:] + times[:-lag]) / 2, side="right")
        terms += weight / kept.mean() * np.bincount(interval, squares * kept, len(terms))
    return terms


def fit(times: Floats, prices: Floats, slow: int, fast: int, eta: float) -> Fit:
    prices = np.ascontiguousarray(prices, dtype=np.float64)
    n = len(prices)
    if not 1 <= fast < slow or len(times) != n:
        raise ValueError("rrtscov needs 1 <= fast < slow, and one time for each price")
    if n < 10 * slow:
        raise NotEstimable(f"{n} trades, fewer than the {10 * slow} that a scale of {slow} needs")
    if not (prices.min() > 0 and np.isfinite(prices.max())):
        raise NotEstimable("a price is missing or not positive")
    span = times[-1] - times[0]
    if not span > 0:
        raise NotEstimable("all trades carry the same time")

    log_prices = _logarithms(prices)
    fast_count = (n - fast + 1) / fast
    rho = (n - slow + 1) / slow / fast_count
    plain = {lag: _sum_of_squares(log_prices, lag) / lag for lag in (slow, fast)}
    two_scale = (plain[slow] - rho * plain[fast]) / (1 - rho)
    floor = eta * max(0.0, (plain[fast] - two_scale) / fast_count)
    scale = 1 / cdf3(eta) / (1 - rho)
    weights = {slow: scale / slow, fast: -scale * rho / fast}

    variance = medrv(np.diff(log_prices[::slow]))
    least_slope = np.inf
    for _ in range(_ROUNDS):
        previous, slope = variance, eta * variance / span
        # The estimate moves little, so one pass usually settles all but a few moves for good.
        if slope < least_slope:
            least_slope = slope - abs(slope) / 3
            moves = {lag: _sift(times, log_prices, lag, least_slope, floor) for lag in weights}
        variance = sum(
            weight * _kept_sum(*moves[lag], n - lag, slope, floor)
            for lag, weight in weights.items()
        )
        if variance == previous:
            break
    return Fit(float(variance), log_prices, slope, floor, weights)


@compiled()
def _logarithms(prices: Floats) -> Floats:
    """Prices take few values, so each logarithm is remembered in a slot that its cents choose."""
    logs, known, known_logs = np.empty(len(prices)), np.zeros(_SLOTS), np.empty(_SLOTS)
    for i in range(len(prices)):
        slot = np.uint64(min(100 * prices[i] + 0.5, 1e15)) % np.uint64(_SLOTS)
        if known[slot] != prices[i]:
            known[slot], known_logs[slot] = prices[i], np.log(prices[i])
        logs[i] = known_logs[slot]
    return logs


@compiled(fastmath={"reassoc", "nsz"})
def _sum_of_squares(log_prices: Floats, lag: int) -> float:
    later, total = log_prices[lag:], 0.0
    for i in range(len(later)):
        total += (later[i] - log_prices[i]) ** 2
    return total


@compiled(fastmath={"reassoc", "nsz"})
def _sift(
    times: Floats, log_prices: Floats, lag: int, slope: float, floor: float
) -> tuple[float, Floats, Floats]:
    """The sum of the squared moves that this slope keeps, and the others with their durations."""
    later, later_times = log_prices[lag:], times[lag:]
    squares, durations = np.empty(len(later)), np.empty(len(later))
    safe, count = 0.0, np.uint64(0)
    for i in range(len(later)):
        square, duration = (later[i] - log_prices[i]) ** 2, later_times[i] - times[i]
        if square <= slope * duration + floor:
            safe += square
        else:
            squares[count], durations[count] = square, duration
            count += np.uint64(1)
    return safe, squares[:count], durations[:count]


@compiled(fastmath={"reassoc", "nsz"})
def _kept_sum(
    safe: float, squares: Floats, durations: Floats, moves: int, slope: float, floor: float
) -> float:
    """The sum of the kept squared moves over the share kept; the plain sum if none is kept."""
    total, kept, plain = safe, moves - len(squares), 0.0
    for i in range(len(squares)):
        keep = squares[i] <= slope * durations[i] + floor
        total += squares[i] if keep else 0.0
        kept += keep
        plain += squares[i]
    return total * moves / kept if kept else plain
