"""Every model's variance in sample and one day ahead, and the backtests of those forecasts."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.common.warning_log import WarningLog
from b3vol.errors import NotEstimable
from b3vol.inference.backtests import backtest
from b3vol.inference.forecasts import qlike
from b3vol.models.arfima import select_arfima
from b3vol.models.ewma import fit_ewma
from b3vol.models.garch import fit_garch
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.stages.frames import Frames

# Each day's variance, and the fitted parameters.
Outcome = tuple[Floats, Mapping[str, float]]
_NOT_MODELS = ["day", "return", "proxy", "sample", "mean"]


def evaluate(daily: pd.DataFrame, study: Settings, warnings: WarningLog) -> Frames:
    forecasts, fits = [], []
    for sample in ("in", "out"):
        first = 0 if sample == "in" else study.fit_days
        days = daily if sample == "in" else daily[: first + study.forecast_days]
        fit_days = first or len(days)
        returns = days["return"].to_numpy()
        frame = days[["day", "return"]].assign(proxy=days.realized, sample=sample)
        frame["mean"] = days["return"][:fit_days].mean()
        log_error_variance = 0.0
        for name, model in _models(days, sample, study).items():
            frame[name] = np.nan
            with warnings.catching(f"{name}, {'in' if sample == 'in' else 'out of'} sample"):
                if len(days) <= first:
                    cause = f"{len(days)} days leave none to forecast"
                    raise NotEstimable(f"the series is too short: {cause}")
                frame[name], parameters = model(returns, fit_days)
                log_error_variance = parameters.get("variance", log_error_variance)
                for key, value in parameters.items():
                    fits.append((sample, name, key, round(float(value), 3) + 0.0))
        # The log variance is about normal, so the mean of the variance is exp(m + s² / 2).
        frame["realized_corrected"] = frame.realized * np.exp(log_error_variance / 2)
        forecasts.append(frame[first:])
    return {
        "forecasts": pd.concat(forecasts, ignore_index=True),
        "fits": pd.DataFrame(fits, columns=["sample", "model", "parameter", "value"]),
    }


def _models(
    days: pd.DataFrame, sample: str, study: Settings
) -> dict[str, Callable[[Floats, int], Outcome]]:
    realized = days.realized.to_numpy()
    orders = study.garch.plain()
    fitters: dict[str, Callable[[Floats], Any]] = {
        "garch": partial(fit_garch, kind="garch", **orders),
        "tarch": partial(fit_garch, kind="tarch", **orders),
        "egarch": partial(fit_garch, kind="egarch", **orders),
        "arch": partial(fit_garch, kind="arch", q=study.arch_order),
        "ewma": partial(fit_ewma, decay=study.ewma_decay),
        "ewma_fitted": partial(fit_ewma, decay=None),
    }

    def from_realized(returns: Floats, fit_days: int) -> Outcome:
        if sample == "in":
            return realized, {}
        fit = select_arfima(np.log(realized[:fit_days]), **study.long_memory.plain())
        return np.exp(fit.forecasts(np.log(realized))), fit.parameters

    def from_returns(name: str, returns: Floats, fit_days: int) -> Outcome:
        fit = fitters[name](returns[:fit_days])
        return fit.forecasts(returns), fit.parameters

    others = {name: partial(from_returns, name) for name in fitters}
    return {"unconditional": _unconditional, "realized": from_realized, **others}


def _unconditional(returns: Floats, fit_days: int) -> Outcome:
    return np.full(len(returns), checked_series(returns[:fit_days], 2).var(ddof=1)), {}


def backtests(forecasts: pd.DataFrame, study: Settings) -> pd.DataFrame:
    """Test the coverage of each model's intervals out of sample, and give its QLIKE loss."""
    days = forecasts[forecasts["sample"] == "out"]
    surprises = days["return"] - days["mean"]
    return pd.DataFrame(
        {
            "model": model,
            "days": len(days),
            **backtest(surprises, days[model], 1 - study.confidence, two_sided=True),
            "qlike": qlike(days.proxy, days[model]).mean() if len(days) else np.nan,
        }
        for model in days.columns.drop(_NOT_MODELS)
    )
