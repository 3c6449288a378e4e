"""The outlier filter of Brownlees and Gallo (2006)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numba import njit

from b3vol.arrays import Floats, Mask

# On a price grid a trade can sit exactly on the band; rounding must not decide its fate.
_TIE = 1e-9


@dataclass(frozen=True)
class Bands:
    centre: Floats
    half_width: Floats
    outlier: Mask


def brownlees_gallo(
    values: Floats,
    k: int = 60,
    gamma: float = 0.02,
    trim: float = 0.1,
    deviations: float = 3.0,
    deviation: Literal["untrimmed", "trimmed"] = "untrimmed",
) -> Bands:
    """Flag observation i unless |x_i - mean_i| < deviations * s_i + gamma.

    mean_i is the trimmed mean of the k nearest observations, i itself left out, and s_i is their
    sample deviation. Near either end of the day the window slides inwards. A series shorter than
    k + 1 uses all its other observations, and one shorter than three is kept whole.
    """
    values = np.ascontiguousarray(values, dtype=np.float64)
    if not np.isfinite(values).all():
        raise ValueError("the filter needs finite values")
    if k < 2 or not 0 <= trim < 0.5:
        raise ValueError("the filter needs k >= 2 and 0 <= trim < 0.5")
    n = len(values)
    if n < 3:
        return Bands(values.copy(), np.full(n, np.inf), np.zeros(n, dtype=bool))
    k = min(k, n - 1)
    cut = min(int(k * trim + _TIE), (k - 2) // 2)
    centre, spread = _neighbourhoods(values, k, cut, deviation == "trimmed")
    half_width = deviations * spread + gamma
    distance = np.abs(values - centre)
    return Bands(centre, half_width, (distance >= half_width * (1 - _TIE)) & (distance > 0))


@njit(cache=True, fastmath={"reassoc", "nsz"}, error_model="numpy")
def _neighbourhoods(values: Floats, k: int, cut: int, trim_spread: bool) -> tuple[Floats, Floats]:
    n = len(values)
    centre, spread = np.empty(n), np.empty(n)
    window = np.sort(values[1 : k + 1])
    inner = window[cut : k - cut]
    spread_over = inner if trim_spread else window
    start = 0
    for i in range(n):
        if i > 0:
            _swap_sorted(window, values[i], values[i - 1])
            if i > k // 2 and start + k + 1 < n:
                _swap_sorted(window, values[start], values[start + k + 1])
                start += 1
        # Sums about the median are exactly zero in a flat window, and never drift.
        median = window[k // 2]
        inner_sum = total = squares = 0.0
        for j in range(len(inner)):
            inner_sum += inner[j] - median
        count = len(spread_over)
        for j in range(count):
            gap = spread_over[j] - median
            total += gap
            squares += gap * gap
        centre[i] = median + inner_sum / len(inner)
        spread[i] = np.sqrt(max(squares - total * total / count, 0.0) / (count - 1))
    return centre, spread


@njit(cache=True, inline="always")
def _swap_sorted(window: Floats, old: float, new: float) -> None:
    if old == new:
        return
    below_old = below_new = 0
    for j in range(len(window)):
        below_old += window[j] < old
        below_new += window[j] < new
    if new > old:
        rising = window[below_old:below_new]
        for j in range(len(rising) - 1):
            rising[j] = rising[j + 1]
        window[below_new - 1] = new
    else:
        for j in range(below_old, below_new, -1):
            window[np.uint64(j)] = window[np.uint64(j - 1)]
        window[below_new] = new
