"""The intraday pattern of volatility, and from it the spot volatility and the jumps.

The pattern is the weighted deviation of Boudt, Croux and Laurent (2011). Returns come as a matrix
of days by slots, with NaN where a slot had no trade.
"""

import numpy as np

from b3vol.common.arrays import Floats, Mask

# The 0.99 quantile of chi-square with one degree of freedom.
_OUTLYING = 6.634896601021214


def intraday_pattern(returns: Floats, fewest: int = 20) -> Floats:
    """Estimate the deviation of each slot of the day relative to the day's, robustly to jumps.

    Parameters
    ----------
    returns : array, days by slots
        Log returns, with NaN where a day lacks a slot. A forecast must pass past days alone.
    fewest : int
        A slot with fewer returns than this, zeros not counted, gets NaN.

    Returns
    -------
    array
        A factor for each slot. Their squares average one.

    Examples
    --------
    >>> returns = np.random.default_rng(0).normal(0, [0.002, 0.001, 0.001, 0.001], (500, 4))
    >>> intraday_pattern(returns).round(1).tolist()
    [1.5, 0.7, 0.8, 0.7]
    """
    returns = np.asarray(returns, dtype=float)
    scores = returns / daily_deviations(returns)[:, None]
    slots = [np.sort(column[np.isfinite(column) & (column != 0)]) for column in scores.T]
    widths = _normalised([_shortest_half(z) if len(z) >= max(fewest, 2) else np.nan for z in slots])
    kept = (z[z**2 <= _OUTLYING * width**2] for z, width in zip(slots, widths, strict=True))
    return _normalised([np.sqrt(np.mean(z**2)) if len(z) else np.nan for z in kept])


def daily_deviations(returns: Floats) -> Floats:
    """Estimate each day's deviation per return, from its bipower variation.

    Parameters
    ----------
    returns : array of log returns, days by slots, with NaN where a day lacks a slot

    Returns
    -------
    deviations : array in the units of the returns, with NaN in place of zero

    Examples
    --------
    >>> daily_deviations([[0.01, -0.01, 0.01], [0.02, np.nan, 0.02]]).round(4).tolist()
    [0.0102, 0.0177]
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


def spot_deviations(returns: Floats, pattern: Floats) -> Floats:
    """Estimate each return's deviation, free of jumps: its slot's pattern times its day's level."""
    return pattern * daily_deviations(returns / pattern)[:, None]


def jumps(returns: Floats, spot: Floats, pattern_days: int, significance: float = 0.01) -> Mask:
    """Flag jumps by Lee and Mykland's (2008) test, at this significance for each day as a whole.

    Student's t allows for the error of the day's level and of the pattern. Its degrees of freedom
    count the returns and days behind them, at the efficiencies of their estimators.
    """
    from scipy.special import stdtrit

    tested = np.maximum(np.isfinite(returns / spot).sum(axis=1), 1)
    freedom = 1 / (1 / (0.77 * tested) + 1 / (0.69 * pattern_days))
    limits = stdtrit(freedom, (1 + (1 - significance) ** (1 / tested)) / 2)
    return np.abs(returns) > limits[:, None] * spot
