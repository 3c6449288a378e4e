"""The heterogeneous autoregression of Corsi (2009), and its extensions.

Row t of a design holds what is known at the end of day t - 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable

PERIODS = (1, 5, 22)
Transform = Literal["none", "log", "sqrt"]
_TRANSFORMS: dict[str, Callable[[Any], Any]] = {"none": lambda x: x, "log": np.log, "sqrt": np.sqrt}
_SPARE_DAYS = 10


@dataclass(frozen=True)
class HarFit:
    """`dropped` names the regressors that never moved in the sample; they have no coefficient."""

    result: Any
    dropped: list[str]

    @property
    def parameters(self) -> pd.Series:
        return self.result.params

    def forecasts(self, design: pd.DataFrame) -> pd.Series:
        slopes = self.parameters.to_dict()
        constant = slopes.pop("constant")
        terms = (design[name].to_numpy(float) * slope for name, slope in slopes.items())
        return pd.Series(sum(terms, np.full(len(design), constant)), design.index)


def lags(
    series: pd.Series, periods: Sequence[int] = PERIODS, averages: bool = True
) -> pd.DataFrame:
    """The means of the last 1, 5 and 22 days; or the single days t - 1, t - 5 and t - 22."""
    return pd.DataFrame(
        {k: trailing_mean(series, k).shift(1) if averages else series.shift(k) for k in periods}
    )


def trailing_mean(series: pd.Series, days: int) -> pd.Series:
    # A running sum would carry rounding from earlier days into every later mean.
    values = series.to_numpy(float)
    total = values.copy()
    for lag in range(1, days):
        total[lag:] += values[:-lag]
    total[: days - 1] = np.nan
    return pd.Series(total / days, series.index, name=series.name)


def har_design(
    variance: pd.Series,
    periods: Sequence[int] = PERIODS,
    transform: Transform = "none",
    bipower: pd.Series | None = None,
    jump_periods: Sequence[int] = (1,),
    quarticity: pd.Series | None = None,
    quarticity_centre: float = 0.0,
) -> pd.DataFrame:
    """HAR; with `bipower`, HAR-J on max(RV - BV, 0); with `quarticity`, HARQ.

    The transform applies after averaging. The centre moves only the daily coefficient.
    """
    parts = [_TRANSFORMS[transform](lags(variance, periods)).add_prefix("RV")]
    if bipower is not None:
        jumps = lags((variance - bipower).clip(lower=0), jump_periods)
        parts.append(_TRANSFORMS[transform](jumps + (transform == "log")).add_prefix("J"))
    if quarticity is not None:
        parts.append(((np.sqrt(quarticity) - quarticity_centre) * variance).shift(1).rename("RQ1"))
    return pd.concat(parts, axis=1)


def continuous_jump_design(
    variance: pd.Series, bipower: pd.Series, statistic: pd.Series, level: float = 0.05
) -> pd.DataFrame:
    """HAR-CJ (Andersen, Bollerslev and Diebold, 2007).

    The jump is RV - BV on the days whose BNS `statistic` rejects at `level`, one-sided.
    """
    jumps = (variance - bipower).where(statistic > NormalDist().inv_cdf(1 - level), 0.0)
    return pd.concat([lags(variance - jumps).add_prefix("C"), lags(jumps).add_prefix("J")], axis=1)


def semivariance_design(variance: pd.Series, falls: pd.Series) -> pd.DataFrame:
    """HAR with the last day split into its rises and its falls (Patton and Sheppard, 2015)."""
    longer = lags(variance, PERIODS[1:]).add_prefix("RV")
    return longer.assign(rises=(variance - falls).shift(1), falls=falls.shift(1))


def har_target(variance: pd.Series, horizon: int = 1, transform: Transform = "none") -> pd.Series:
    return _TRANSFORMS[transform](trailing_mean(variance, horizon).shift(1 - horizon))


def fit_har(target: pd.Series, design: pd.DataFrame) -> HarFit:
    """Least squares with a constant, on the rows that have every value."""
    if not target.index.equals(design.index):
        target, design = target.align(design, join="inner", axis=0)
    rows = np.column_stack([design.to_numpy(float), np.ones(len(design))])
    complete = target.notna().to_numpy() & ~np.isnan(rows).any(axis=1)
    target, rows = target[complete], rows[complete]
    checked_series(target.to_numpy(), design.shape[1] + _SPARE_DAYS)
    names, kept = np.array([*design, "constant"], dtype=object), np.ptp(rows, axis=0) != 0
    kept[-1] = True
    dropped, rows = names[~kept].tolist(), rows[:, kept]
    regressors = pd.DataFrame(rows, target.index, names[kept].tolist())
    if np.linalg.matrix_rank(rows / np.abs(rows).max(axis=0), tol=1e-9) < rows.shape[1]:
        raise NotEstimable("the regressors are collinear")
    # QR, unlike the default pseudo-inverse, is indifferent to the regressors' very unequal sizes.
    return HarFit(OLS(target, regressors).fit(method="qr"), dropped)
