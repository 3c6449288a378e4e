"""The seven regressions, equations 12 to 18: as published, and in logarithms."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.models.har import HarFit, fit_har, lags
from b3vol.papers.alves2018.settings import Settings

REGRESSORS = ("constant", "daily", "weekly", "monthly", "jump", "morning")
_SPARE_DAYS = 10


@dataclass(frozen=True)
class Equation:
    """One regression, by the parts of the day that it forecasts, lags, and takes jumps from."""

    target: str
    lagged: str
    jumps: str | None = None
    morning: bool = False


EQUATIONS = {
    "T1": Equation("day", "day"),
    "T2": Equation("day", "day", "day"),
    "M1": Equation("afternoon", "afternoon"),
    "M2": Equation("afternoon", "afternoon", "morning"),
    "M3": Equation("afternoon", "day", "morning"),
    "M4": Equation("afternoon", "day", "morning", morning=True),
    "M5": Equation("afternoon", "afternoon", "morning", morning=True),
}


def design(daily: pd.DataFrame, equation: Equation, study: Settings) -> pd.DataFrame:
    """The regressors: lags, and yesterday's jumps or, for the afternoon, this morning's data."""
    past = lags(daily[f"rv_{equation.lagged}"], study.periods, study.lags == "averages")
    frame = pd.DataFrame(dict(zip(REGRESSORS[1:4], (past[k] for k in study.periods), strict=True)))
    if equation.jumps:
        prefix = "corrected_" if study.jump_test == "corrected" else ""
        jumps = daily[f"{prefix}j2_{study.jump_regressor}_{equation.jumps}"]
        frame["jump"] = jumps.shift(1) if equation.jumps == "day" else jumps
    if equation.morning:
        frame["morning"] = daily.rv_morning
    return frame


def estimate(
    daily: pd.DataFrame, equation: Equation, study: Settings
) -> tuple[HarFit, pd.DataFrame]:
    """The fit to all but the last days, and each day's actual value and forecast."""
    target, regressors = daily[f"rv_{equation.target}"], design(daily, equation, study)
    fit_days = max(len(daily) - study.forecast_days, 0)
    fit = fit_har(target[:fit_days], regressors[:fit_days])
    sample = ["in"] * fit_days + ["out"] * (len(daily) - fit_days)
    forecast = fit.forecasts(regressors)
    frame = pd.DataFrame({"sample": sample, "actual": target, "forecast": forecast})
    return fit, frame[regressors.notna().all(axis=1)].reset_index()


def log_forecasts(
    daily: pd.DataFrame, equation: Equation, study: Settings, refit_days: int
) -> pd.DataFrame:
    """Each later day's `actual` afternoon, its `forecast`, and the `log_forecast` behind that.

    In logarithms, forecasts are positive and no day dominates a fit.
    """
    first = study.first_fit_days
    if len(daily) <= first:
        raise NotEstimable(f"the series is too short: {len(daily)} days leave none to forecast")
    variances = daily.filter(like="rv_")
    daily = daily.assign(**variances.mask(variances == 0))
    levels = design(daily, equation, study)
    regressors = np.log(levels.drop(columns="jump", errors="ignore"))
    if equation.jumps:
        scale = levels.daily if study.jump_regressor == "return" else 1
        regressors["jump"] = np.log1p(levels.jump / scale)
    target = daily.rv_afternoon
    logs = np.log(target.to_numpy())
    means, errors = expanding_fits(logs, regressors.to_numpy(), first, refit_days)
    columns = {"actual": target[first:], "forecast": np.exp(means + errors / 2)}
    return pd.DataFrame({**columns, "log_forecast": means}).reset_index()


def expanding_fits(
    target: Floats, regressors: Floats, first: int, refit_days: int
) -> tuple[Floats, Floats]:
    """The forecast and error variance of each row from `first` on, by OLS on all earlier rows."""
    rows = np.column_stack([regressors, target])
    complete = np.isfinite(rows.sum(axis=1))
    known = rows[:first][complete[:first]]
    checked_series(known[:, -1], regressors.shape[1] + _SPARE_DAYS)
    # Centring keeps the sums of products from losing digits.
    centre = known.mean(axis=0)
    rows = np.column_stack([np.ones(len(rows)), rows - centre])
    used = np.where(complete[:, None], rows, 0.0)
    sums = np.cumsum(used[:, :, None] * used[:, None], axis=0)[first - 1 : -1 : refit_days]
    squares, products = sums[:, :-1, :-1], sums[:, :-1, -1]
    # The pseudo-inverse gives no weight to a regressor that has not moved yet.
    slopes = np.einsum("tij,tj->ti", np.linalg.pinv(squares, 1e-12, hermitian=True), products)
    freedom = sums[:, 0, 0] - np.linalg.matrix_rank(squares, rtol=1e-12, hermitian=True)
    errors = (sums[:, -1, -1] - np.sum(slopes * products, axis=1)) / freedom
    fit = np.arange(len(rows) - first) // refit_days
    return centre[-1] + np.sum(rows[first:, :-1] * slopes[fit], axis=1), errors[fit]
