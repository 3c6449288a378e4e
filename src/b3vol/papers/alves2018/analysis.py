"""Each ticker's measures, regressions and forecasts."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.inference.describe import moments
from b3vol.inference.paired import newey_west_lags
from b3vol.papers.alves2018 import measures
from b3vol.papers.alves2018.regressions import EQUATIONS, REGRESSORS, estimate
from b3vol.papers.alves2018.same_target import same_target
from b3vol.papers.alves2018.settings import Settings
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.per_ticker import each_ticker

_FIT_COLUMNS = [
    *(name + suffix for name in REGRESSORS for suffix in ("", "_t")),
    "r_squared",
    *(f"{name}_nw" for name in REGRESSORS),
    *("mse_in", "mse_out"),
]
_FORECAST_TYPES = {"model": str, "day": str, "sample": str, "actual": float, "forecast": float}


def run(inputs: Inputs, study: Settings) -> Frames:
    return each_ticker(inputs, partial(analyse, study))


def analyse(study: Settings, days: list[Day], warnings: WarningLog) -> Frames:
    returns = measures.intraday_returns(days, study)
    daily = measures.daily_measures(returns, study, warnings)
    if returns.corrected_statistic.isna().all():
        warnings.add(
            "corrected jumps", f"the pattern takes over {study.pattern_days} days of moves"
        )
    fits, forecasts = _regressions(daily, study, warnings)
    readings = []
    for lags, regressor in product(("days", "averages"), ("statistic", "return")):
        reading = {"lags": lags, "jump_regressor": regressor}
        others, _ = _regressions(daily, study.model_copy(update=reading), WarningLog())
        readings.append({**reading, **others.set_index("model").mse_out})
    return {
        "returns": returns[["morning", "return"]].astype({"return": "float32"}),
        "statistics": pd.DataFrame(_statistics(returns, part) for part in measures.PARTS),
        "daily": daily.reset_index(),
        "fits": fits,
        "forecasts": forecasts,
        **same_target(daily, study, warnings),
        "first_returns": measures.first_returns(returns),
        "readings": pd.DataFrame(readings),
    }


def _statistics(returns: pd.DataFrame, part: str) -> dict[str, object]:
    values = measures.part_of(returns, part)["return"]
    shape = moments(values.to_numpy(), excess=True)
    extremes = {"mean": shape.pop("mean"), "maximum": values.max(), "minimum": values.min()}
    return {"part": part, "returns": len(values), **extremes, **shape}


def _regressions(
    daily: pd.DataFrame, study: Settings, warnings: WarningLog
) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows = []
    forecasts = [pd.DataFrame(columns=list(_FORECAST_TYPES)).astype(_FORECAST_TYPES)]
    for model, equation in EQUATIONS.items():
        row = {"model": model, **dict.fromkeys(_FIT_COLUMNS, np.nan)}
        with warnings.catching(model):
            fit, frame = estimate(daily, equation, study)
            row |= {**fit.parameters, **fit.result.tvalues.add_suffix("_t")}
            row["r_squared"] = fit.result.rsquared
            lags = {"maxlags": newey_west_lags(int(fit.result.nobs))}
            robust = fit.result.get_robustcov_results("HAC", **lags).tvalues
            row |= dict(zip(fit.parameters.index + "_nw", robust, strict=True))
            for sample, days in frame.groupby("sample"):
                row[f"mse_{sample}"] = np.mean((days.actual - days.forecast) ** 2)
                if negative := np.sum(days.forecast < 0):
                    where = "in sample" if sample == "in" else "out of sample"
                    warnings.add(model, f"{negative} variance forecasts are negative {where}")
            for name in fit.dropped:
                warnings.add(model, f"the {name} regressor is constant, and was left out")
            forecasts.append(frame.assign(model=model))
        rows.append(row)
    return pd.DataFrame(rows), pd.concat(forecasts, ignore_index=True)
