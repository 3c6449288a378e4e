"""The outlier filter of Brownlees and Gallo (2006)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.common.compiled import compiled
from b3vol.errors import check_choice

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
    """Flag each observation i unless |x_i - mean_i| < deviations * s_i + gamma.

    mean_i is the trimmed mean of the k nearest other observations, and s_i their sample deviation.
    Near either end of the day the window slides inwards. A series shorter than k + 1 uses all its
    other observations, and one shorter than three is kept whole.

    Parameters
    ----------
    values : array of a day's prices or quantities, in time order
    k : int
        The number of neighbours, at least 2.
    gamma : float
        The band's least half-width, in the units of `values`.
    trim : float
        The share of the neighbours that is cut from each tail, below 0.5.
    deviations : float
        The multiple of s_i in the band.
    deviation : {"untrimmed", "trimmed"}
        Whether s_i comes from all the neighbours, or from those left after trimming.

    Returns
    -------
    Bands
        Each observation's `centre` and `half_width`, and whether it is an `outlier`.

    Raises
    ------
    ValueError
        If a value is not finite, `k` or `trim` is out of range, or the deviation is unknown.

    Examples
    --------
    >>> brownlees_gallo([18.15, 18.16, 19.15, 18.15, 18.14]).outlier.tolist()
    [False, False, True, False, False]
    """
    check_choice("deviation", deviation, ("untrimmed", "trimmed"))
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


@compiled(error_model="numpy")
def _neighbourhoods(values: Floats, k: int, cut: int, trim_spread: bool) -> tuple[Floats, Floats]:
    """Compute the trimmed mean and the deviation of each value's k neighbours.

    Prices and lot sizes take few distinct values, so the window is held as its sorted `levels` and
    their `counts`, and never needs sorting.
    """
    n = len(values)
    centre, spread = np.empty(n), np.empty(n)
    levels, counts = np.full(k + 3, np.inf), np.zeros(k + 3, np.int64)
    size = 0
    for value in values[: k + 1]:
        size = _tally(levels, counts, size, value, 1)
    count = k - 2 * cut if trim_spread else k
    for i in range(n):
        own = values[i]
        leaving, entering = i - k // 2 - 1, i - k // 2 + k
        if leaving >= 0 and entering < n and values[leaving] != values[entering]:
            size = _tally(levels, counts, size, values[leaving], -1)
            size = _tally(levels, counts, size, values[entering], 1)
        elif i > 0 and own == values[i - 1]:
            centre[i], spread[i] = centre[i - 1], spread[i - 1]
            continue
        # Sums about the median are exactly zero in a flat window, and never drift.
        middle = below = 0
        for j in range(size):
            below += counts[j]
            middle += below <= k // 2
        median = levels[middle]
        below = 0
        inner_sum = total = squares = 0.0
        for j in range(size):
            gap = levels[j] - median
            others = counts[j] - 1 if levels[j] == own else counts[j]
            inner = max(min(below + others, k - cut) - max(below, cut), 0)
            below += others
            inner_sum += inner * gap
            weighted = (inner if trim_spread else others) * gap
            total += weighted
            squares += weighted * gap
        centre[i] = median + inner_sum / (k - 2 * cut)
        spread[i] = np.sqrt(max(squares - total * total / count, 0.0) / (count - 1))
    return centre, spread


@compiled(forceinline=True)
def _tally(levels: Floats, counts: Ints, size: int, value: float, change: int) -> int:
    """Add `change` to a value's count, and return the new number of levels. Spare ones are inf."""
    at = 0
    for j in range(size):
        at += levels[j] < value
    if levels[at] != value:
        for j in range(size + 1, at, -1):
            levels[j], counts[j] = levels[j - 1], counts[j - 1]
        levels[at], counts[at] = value, 0
        size += 1
    counts[at] += change
    if counts[at] == 0:
        for j in range(at, size):
            levels[j], counts[j] = levels[j + 1], counts[j + 1]
        size -= 1
    return size
