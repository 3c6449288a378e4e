"""Every model's variance in sample, and one day ahead with its parameters fixed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series
from b3vol.common.warning_log import WarningLog
from b3vol.errors import NotEstimable
from b3vol.models.arfima import select_arfima
from b3vol.models.ewma import fit_ewma
from b3vol.models.garch import fit_garch
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.stages.frames import Frames

# Each day's variance, and the fitted parameters.
Outcome = tuple[Floats, Mapping[str, float]]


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
                    raise NotEstimable(
                        f"the series is too short: {len(days)} days leave none to forecast"
                    )
                frame[name], parameters = model(returns, fit_days)
                log_error_variance = parameters.get("variance", log_error_variance)
                fits += [
                    (sample, name, key, round(float(v), 3) + 0.0) for key, v in parameters.items()
                ]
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

    from_returns = {name: partial(_from_returns, fitter) for name, fitter in fitters.items()}
    return {"unconditional": _unconditional, "realized": from_realized, **from_returns}


def _from_returns(fitter: Callable[[Floats], Any], returns: Floats, fit_days: int) -> Outcome:
    fit = fitter(returns[:fit_days])
    return fit.forecasts(returns), fit.parameters


def _unconditional(returns: Floats, fit_days: int) -> Outcome:
    return np.full(len(returns), checked_series(returns[:fit_days], 2).var(ddof=1)), {}
