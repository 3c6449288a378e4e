"""The paper's forecasting exercise, repeated along a sample that is longer than the paper's."""

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.models.arfima import fit_arfima
from b3vol.models.garch import fit_garch
from b3vol.papers.carvalho2003.settings import Settings

_MODELS = ("realized", "realized_corrected", "garch")


def repeated(
    daily: pd.DataFrame, fits: pd.DataFrame, study: Settings, problems: WarningLog
) -> pd.DataFrame:
    """Every `forecast_days`, a fit to the last `fit_days`, with the orders that BIC first chose."""
    chosen = fits[(fits["sample"] == "out") & (fits.model == "realized")]
    orders = {k: int(v) for k, v in zip(chosen.parameter, chosen.value, strict=True) if k in "pq"}
    returns, logs = daily["return"].to_numpy(), np.log(daily.realized.to_numpy())
    found = {name: np.full(len(daily), np.nan) for name in ("mean", *_MODELS)}
    for origin in range(study.fit_days, len(daily), study.forecast_days):
        past = slice(origin - study.fit_days, origin)
        ahead = slice(origin, origin + study.forecast_days)
        both, subject = slice(past.start, ahead.stop), f"from {daily.day[origin]}"
        found["mean"][ahead] = returns[past].mean()
        with problems.catching(f"realized, {subject}"):
            fit = fit_arfima(
                logs[past], orders.get("p", 0), orders.get("q", 0), study.long_memory.noise
            )
            found["realized"][ahead] = np.exp(fit.forecasts(logs[both]))[study.fit_days :]
            found["realized_corrected"][ahead] = found["realized"][ahead] * np.exp(fit.variance / 2)
        with problems.catching(f"garch, {subject}"):
            garch = fit_garch(returns[past], kind="garch", **study.garch.plain())
            found["garch"][ahead] = garch.forecasts(returns[both])[study.fit_days :]
    return daily[["day", "return"]].assign(**found)[study.fit_days :]
