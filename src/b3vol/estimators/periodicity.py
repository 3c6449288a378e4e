"""The intraday pattern of volatility: Boudt, Croux and Laurent's (2011) weighted deviation.

Returns come as a matrix of days by slots of the day, with NaN where a day lacks a slot.
"""

import numpy as np

from b3vol.common.arrays import Floats

# The 0.99 quantile of chi-square with one degree of freedom.
_OUTLYING = 6.634896601021214


def intraday_pattern(returns: Floats, fewest: int = 20) -> Floats:
    """Each slot's deviation relative to its day's, which jumps do not raise.

    The squares average one. Zero returns are skipped, and a slot with under `fewest` others is NaN.
    Every row counts, so a forecast must pass past days alone.
    """
    returns = np.asarray(returns, dtype=float)
    scores = returns / daily_deviations(returns)[:, None]
    slots = [np.sort(column[np.isfinite(column) & (column != 0)]) for column in scores.T]
    widths = _normalised([_shortest_half(z) if len(z) >= max(fewest, 2) else np.nan for z in slots])
    kept = (z[z**2 <= _OUTLYING * width**2] for z, width in zip(slots, widths, strict=True))
    return _normalised([np.sqrt(np.mean(z**2)) if len(z) else np.nan for z in kept])


def daily_deviations(returns: Floats) -> Floats:
    """The root of each day's bipower variation per return, or NaN if that is zero.

    Of returns over their pattern, and times the pattern again, it is the spot volatility.
    """
    sizes = np.abs(np.asarray(returns, dtype=float))
    missing = np.isnan(sizes)
    # The returns on either side of a gap become neighbours.
    sizes = np.take_along_axis(sizes, np.argsort(missing, axis=1, kind="stable"), axis=1)
    bipower = np.pi / 2 * np.nansum(sizes[:, 1:] * sizes[:, :-1], axis=1)
    return np.sqrt(np.where(bipower > 0, bipower, np.nan) / np.sum(~missing, axis=1))


def _shortest_half(ordered: Floats) -> float:
    half = len(ordered) // 2
    return float(np.min(ordered[half:] - ordered[: len(ordered) - half]))


def _normalised(values: list[float]) -> Floats:
    scales = np.array(values, dtype=float)
    known = scales > 0
    scales[~known] = np.nan
    return scales / np.sqrt(np.mean(scales[known] ** 2)) if known.any() else scales
