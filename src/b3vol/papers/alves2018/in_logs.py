"""The regressions in logarithms, so that forecasts are positive and no day dominates a fit."""

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.errors import NotEstimable
from b3vol.papers.alves2018.regressions import Equation, design
from b3vol.papers.alves2018.settings import Settings

_SPARE_DAYS = 10


def log_forecasts(
    daily: pd.DataFrame, equation: Equation, study: Settings, refit_days: int
) -> pd.DataFrame:
    """Each later day's `actual` afternoon, its `forecast`, and the `log_forecast` behind that."""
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
