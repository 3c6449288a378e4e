"""The heterogeneous autoregression of Corsi (2009), and its extensions.

Row t of a design holds what is known at the end of day t - 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
import pandas as pd

from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable, check_choice

PERIODS = (1, 5, 22)
Transform = Literal["none", "log", "sqrt"]
_TRANSFORMS: dict[str, Callable[[Any], Any]] = {"none": lambda x: x, "log": np.log, "sqrt": np.sqrt}
_SPARE_DAYS = 10


@dataclass(frozen=True)
class HarFit:
    """`result` is statsmodels'. `dropped` names the constant regressors, which were left out."""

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
    """For each period k, the mean of the last k days; or without `averages`, day t - k alone."""
    if averages:
        return pd.DataFrame({k: _trailing_mean(series, k).shift(1) for k in periods})
    return pd.DataFrame({k: series.shift(k) for k in periods})


def _trailing_mean(series: pd.Series, days: int) -> pd.Series:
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
    """Build the regressors of HAR, HAR-J or HARQ.

    Parameters
    ----------
    variance : Series of daily realized variances, in any unit
    periods : sequence of int
        The numbers of days to average.
    transform : {"none", "log", "sqrt"}
        Applied after averaging. "log" takes ln(1 + J) of a jump.
    bipower : Series in the unit of `variance`, optional
        Adds HAR-J's jumps, J = max(RV - BV, 0).
    jump_periods : sequence of int
        The numbers of days over which to average the jumps.
    quarticity : Series in the unit of `variance` squared, optional
        Adds HARQ's term, (sqrt(RQ) - centre) RV.
    quarticity_centre : float
        That centre, which moves only the coefficient of the last day's RV.

    Returns
    -------
    DataFrame
        Row t holds what is known on day t - 1, and NaN where the past is too short.

    Raises
    ------
    ValueError
        If the transform is unknown.

    Examples
    --------
    >>> har_design(pd.Series([1.0, 3.0, 8.0]), periods=(1, 2)).iloc[-1].to_dict()
    {'RV1': 3.0, 'RV2': 2.0}
    """
    check_choice("transform", transform, _TRANSFORMS)
    parts = [_TRANSFORMS[transform](lags(variance, periods)).add_prefix("RV")]
    if bipower is not None:
        jumps = lags((variance - bipower).clip(lower=0), jump_periods)
        shift = 1 if transform == "log" else 0
        parts.append(_TRANSFORMS[transform](jumps + shift).add_prefix("J"))
    if quarticity is not None:
        parts.append(((np.sqrt(quarticity) - quarticity_centre) * variance).shift(1).rename("RQ1"))
    return pd.concat(parts, axis=1)


def continuous_jump_design(
    variance: pd.Series, bipower: pd.Series, statistic: pd.Series, level: float = 0.05
) -> pd.DataFrame:
    """Build the regressors of HAR-CJ (Andersen, Bollerslev and Diebold, 2007).

    Parameters
    ----------
    variance, bipower : Series of daily realized variances and bipower variations, in one unit
    statistic : Series of each day's BNS jump statistic, standard normal without jumps
    level : float
        The jump J is RV - BV on the days whose one-sided test rejects at this level, and else 0.

    Returns
    -------
    DataFrame
        The means of C = RV - J and of J over the 1, 5 and 22 days before each row.

    Examples
    --------
    >>> rv, bv, bns = pd.Series([5.0, 4.0]), pd.Series([3.0, 4.0]), pd.Series([2.5, 0.0])
    >>> continuous_jump_design(rv, bv, bns).loc[1, ["C1", "J1"]].to_dict()
    {'C1': 3.0, 'J1': 2.0}
    """
    jumps = (variance - bipower).where(statistic > NormalDist().inv_cdf(1 - level), 0.0)
    return pd.concat([lags(variance - jumps).add_prefix("C"), lags(jumps).add_prefix("J")], axis=1)


def semivariance_design(variance: pd.Series, falls: pd.Series) -> pd.DataFrame:
    """Build HAR's regressors with the last day split by sign (Patton and Sheppard, 2015).

    Parameters
    ----------
    variance, falls : Series of daily realized variances, and the part of each from falls

    Returns
    -------
    DataFrame
        The means `RV5` and `RV22`, and the last day's `rises` and `falls`, in the same unit.

    Examples
    --------
    >>> semivariance_design(pd.Series([5.0, 4.0]), pd.Series([3.0, 1.0])).rises.tolist()
    [nan, 2.0]
    """
    longer = lags(variance, PERIODS[1:]).add_prefix("RV")
    return longer.assign(rises=(variance - falls).shift(1), falls=falls.shift(1))


def fit_har(target: pd.Series, design: pd.DataFrame) -> HarFit:
    """Regress a target on a design and a constant, using the rows that have every value.

    Parameters
    ----------
    target : Series, such as the daily realized variances
    design : DataFrame of regressors, such as `har_design`'s

    Returns
    -------
    HarFit
        It has `parameters`, and `forecasts(design)` in the target's unit.

    Raises
    ------
    NotEstimable
        If the target is short, constant or has an infinity, or the regressors are collinear.

    Examples
    --------
    >>> variance = pd.Series(np.random.default_rng(1).lognormal(size=500))
    >>> fit_har(variance, har_design(variance)).parameters.round(2).to_dict()
    {'RV1': -0.04, 'RV5': 0.01, 'RV22': -0.24, 'constant': 1.9}
    """
    if not target.index.equals(design.index):
        target, design = target.align(design, join="inner", axis=0)
    rows = np.column_stack([design.to_numpy(float), np.ones(len(design))])
    complete = target.notna().to_numpy() & ~np.isnan(rows).any(axis=1)
    target, rows = target[complete], rows[complete]
    checked_series(target.to_numpy(), design.shape[1] + _SPARE_DAYS)
    names = np.array([*design, "constant"], dtype=object)
    kept = np.append(np.ptp(rows[:, :-1], axis=0) != 0, True)
    rows = rows[:, kept]
    regressors = pd.DataFrame(rows, target.index, names[kept].tolist())
    if np.linalg.matrix_rank(rows / np.abs(rows).max(axis=0), tol=1e-9) < rows.shape[1]:
        raise NotEstimable("the regressors are collinear")
    # Imported here: it takes a second, and rolling forecasts use only this module's designs.
    from statsmodels.regression.linear_model import OLS

    # QR, unlike the default pseudo-inverse, is indifferent to the regressors' very unequal sizes.
    return HarFit(OLS(target, regressors).fit(method="qr"), names[~kept].tolist())
