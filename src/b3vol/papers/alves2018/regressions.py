"""The seven regressions, equations 12 to 18."""

from dataclasses import dataclass

import pandas as pd

from b3vol.models.har import HarFit, fit_har, lags
from b3vol.papers.alves2018.settings import Settings

REGRESSORS = ("constant", "daily", "weekly", "monthly", "jump", "morning")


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
