"""Effects with 95% intervals, pooled over tickers that move together and days that cluster.

The tickers' terms are added up day by day, as in Driscoll and Kraay (1998), so that five copies of
one ticker tell no more than one. The variance of the days' mean is the equal-weighted cosine
estimate of Lazarus, Lewis, Stock and Watson (2018), with Student's t.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.fft import dct
from scipy.special import betaincinv, stdtr, stdtrit


@dataclass(frozen=True)
class Effect:
    """`days` counts the days behind it. What cannot be estimated is NaN."""

    estimate: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    days: int = 0

    def scaled(self, factor: float, shift: float = 0.0) -> "Effect":
        low, high = (factor * limit + shift for limit in (self.lower, self.upper))
        return Effect(factor * self.estimate + shift, min(low, high), max(low, high), self.days)

    def as_percent_change(self) -> "Effect":
        """Of a ratio."""
        return self.scaled(100, -100)

    def as_percent_of_log(self) -> "Effect":
        """Of a log ratio."""
        estimate, lower, upper = 100 * np.expm1([self.estimate, self.lower, self.upper])
        return Effect(float(estimate), float(lower), float(upper), self.days)

    def p_value(self, null: float = 0.0) -> float:
        """Two-sided, for a pooled mean."""
        if not self.upper > self.lower:
            return np.nan
        freedom = degrees_of_freedom(self.days)
        error = (self.upper - self.lower) / (2 * stdtrit(freedom, 0.975))
        return float(2 * stdtr(freedom, -abs(self.estimate - null) / error))


def pooled_mean(values: ArrayLike, days: ArrayLike) -> Effect:
    """The mean of all rows. Here and below, rows with a missing value are left out."""
    values = np.asarray(values, float)
    known = values[finite := np.isfinite(values)]
    if not len(known):
        return Effect()
    influence = (known - known.mean()) / len(known)
    return from_influence(known.mean(), influence, np.asarray(days)[finite])


def pooled_ratio(
    numerator: ArrayLike, denominator: ArrayLike, days: ArrayLike, tickers: ArrayLike | None = None
) -> Effect:
    """The ratio of two means; with `tickers`, the average of each ticker's own ratio."""
    if tickers is None:
        return _fieller(numerator, denominator, days)
    rows = pd.DataFrame(
        {
            "above": np.asarray(numerator, float),
            "below": np.asarray(denominator, float),
            "day": np.asarray(days),
            "ticker": np.asarray(tickers),
        }
    )
    rows = rows[np.isfinite(rows.above) & np.isfinite(rows.below)]
    rows = rows[rows.groupby("ticker").below.transform("sum") != 0]
    if rows.empty:
        return Effect()
    by_ticker = rows.groupby("ticker")
    totals = by_ticker[["above", "below"]].transform("sum")
    ratios = totals.above / totals.below
    influence = (rows.above - ratios * rows.below) / totals.below / by_ticker.ngroups
    return from_influence(ratios.groupby(rows.ticker).first().mean(), influence, rows.day)


def _fieller(loss: ArrayLike, base: ArrayLike, days: ArrayLike) -> Effect:
    """Fieller's interval: the ratios r for which loss - r base could have mean zero.

    It leaves out one exactly when the mean difference is significant. The usual interval does not,
    and is too narrow above when a few wild days make up much of both losses.
    """
    loss, base = np.asarray(loss, float), np.asarray(base, float)
    gaps = loss - base
    means = [pooled_mean(np.where(np.isfinite(gaps), x, np.nan), days) for x in (loss, base, gaps)]
    (a, b, _), count = (mean.estimate for mean in means), means[0].days
    reach_a, reach_b, reach_gap = ((mean.upper - mean.estimate) ** 2 for mean in means)
    if not b**2 > reach_b:
        return Effect(a / b if b else np.nan, days=count)
    middle = (a * b - (reach_a + reach_b - reach_gap) / 2) / (b**2 - reach_b)
    half = np.sqrt(max(middle**2 - (a**2 - reach_a) / (b**2 - reach_b), 0))
    return Effect(a / b, float(max(middle - half, 0)), float(middle + half), count)


def from_influence(estimate: float, influence: ArrayLike, days: ArrayLike) -> Effect:
    """For any estimate whose error is, to first order, the sum of the rows' `influence`."""
    daily = pd.Series(np.asarray(influence, float)).groupby(np.asarray(days)).sum().to_numpy()
    if len(daily) < 3:
        return Effect(float(estimate), days=len(daily))
    freedom = degrees_of_freedom(len(daily))
    variance = len(daily) * np.mean(dct(daily, norm="ortho")[1 : freedom + 1] ** 2)
    reach = stdtrit(freedom, 0.975) * np.sqrt(variance)
    return Effect(float(estimate), float(estimate - reach), float(estimate + reach), len(daily))


def rate(count: float, trials: float) -> Effect:
    """Of independent trials, with Clopper and Pearson's exact interval."""
    if not trials:
        return Effect()
    lower = betaincinv(count, trials - count + 1, 0.025) if count else 0.0
    upper = betaincinv(count + 1, trials - count, 0.975) if count < trials else 1.0
    return Effect(count / trials, float(lower), float(upper), round(trials))


def degrees_of_freedom(days: int) -> int:
    return max(int(0.4 * days ** (2 / 3)), 1)
