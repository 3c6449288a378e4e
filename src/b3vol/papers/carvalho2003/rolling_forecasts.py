"""The paper's forecasting exercise, repeated along a sample that is longer than the paper's."""

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.models.arfima import fit_arfima
from b3vol.models.garch import fit_garch
from b3vol.papers.carvalho2003.coverage import MODELS
from b3vol.papers.carvalho2003.settings import Settings


def rolling_forecasts(
    daily: pd.DataFrame, fits: pd.DataFrame, study: Settings, warnings: WarningLog
) -> pd.DataFrame:
    """Fit again every `forecast_days` to the last `fit_days`, with the orders BIC first chose."""
    chosen = fits[(fits["sample"] == "out") & (fits.model == "realized")]
    first_fit = dict(zip(chosen.parameter, chosen.value, strict=True))
    p, q = int(first_fit.get("p", 0)), int(first_fit.get("q", 0))
    returns = daily["return"].to_numpy()
    logs = np.log(daily.realized.to_numpy())
    found = {name: np.full(len(daily), np.nan) for name in ("mean", *MODELS)}
    for origin in range(study.fit_days, len(daily), study.forecast_days):
        past = slice(origin - study.fit_days, origin)
        ahead = slice(origin, origin + study.forecast_days)
        both = slice(past.start, ahead.stop)
        subject = f"from {daily.day[origin]}"
        found["mean"][ahead] = returns[past].mean()
        with warnings.catching(f"realized, {subject}"):
            fit = fit_arfima(logs[past], p, q, study.long_memory.noise)
            found["realized"][ahead] = np.exp(fit.forecasts(logs[both]))[study.fit_days :]
            found["realized_corrected"][ahead] = found["realized"][ahead] * np.exp(fit.variance / 2)
        with warnings.catching(f"garch, {subject}"):
            garch = fit_garch(returns[past], kind="garch", **study.garch.plain())
            found["garch"][ahead] = garch.forecasts(returns[both])[study.fit_days :]
    return daily[["day", "return"]].assign(**found)[study.fit_days :]
