"""The models. Each is fitted to a window, and gives a function that forecasts from its start on."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from b3vol.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.models.arfima import select_arfima
from b3vol.models.ewma import fit_ewma
from b3vol.models.garch import Kind, fit_garch
from b3vol.models.har import fit_har, har_design
from b3vol.models.realized_garch import fit_realized_garch
from b3vol.models.sv.qml import fit_sv

Forecaster = Callable[[pd.DataFrame], Floats]


def _on_returns(fitter: Callable[[Floats], Any], window: pd.DataFrame) -> Forecaster:
    fit = fitter(window["return"].to_numpy())
    if getattr(fit, "convergence", "") == "none":
        raise NotEstimable("the fit did not converge")
    return lambda days: fit.forecasts(days["return"].to_numpy())


def ewma(window: pd.DataFrame) -> Forecaster:
    return _on_returns(fit_ewma, window)


def garch(window: pd.DataFrame, kind: Kind) -> Forecaster:
    return _on_returns(partial(fit_garch, kind=kind), window)


def sv(window: pd.DataFrame) -> Forecaster:
    return _on_returns(partial(fit_sv, start="stationary"), window)


def long_memory(window: pd.DataFrame) -> Forecaster:
    fit = select_arfima(np.log(window.rcov.to_numpy()), most_p=1, most_q=0)
    return lambda days: np.exp(fit.forecasts(np.log(days.rcov.to_numpy())) + fit.variance / 2)


def har(window: pd.DataFrame, extra: str | None = None) -> Forecaster:
    def design(days: pd.DataFrame) -> pd.DataFrame:
        return har_design(days.rcov, **{extra: days[extra]} if extra else {})

    fit = fit_har(window.rcov, design(window))
    return lambda days: fit.forecasts(design(days)).to_numpy()


def log_har(window: pd.DataFrame) -> Forecaster:
    fit = fit_har(np.log(window.rcov), har_design(window.rcov, transform="log"))
    return lambda days: np.exp(
        fit.forecasts(har_design(days.rcov, transform="log")) + fit.result.scale / 2
    ).to_numpy()


def realized_garch(window: pd.DataFrame) -> Forecaster:
    fit = fit_realized_garch(window["return"].to_numpy(), window.rcov.to_numpy())
    return lambda days: fit.forecasts(days.rcov.to_numpy())
