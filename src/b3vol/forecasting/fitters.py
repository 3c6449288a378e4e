"""A function for each model of `catalog`, under the model's name.

Each takes the daily measures, with an empty row for the day that follows, and the origins.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.forecasting.origins import Origins, Submission, by_likelihood, by_regression
from b3vol.models.arfima import ArfimaFit, select_arfima
from b3vol.models.ewma import fit_ewma
from b3vol.models.garch import Kind, fit_garch
from b3vol.models.har import continuous_jump_design, har_design, semivariance_design
from b3vol.models.heavy import fit_heavy
from b3vol.models.realized_garch import fit_realized_garch
from b3vol.models.sv.qml import SvFit, fit_sv


def yesterday(daily: pd.DataFrame, origins: Origins) -> Submission:
    latest = daily.rcov.to_numpy()[origins.rows - 1, None]
    return Submission(latest.repeat(len(origins.horizons), axis=1))


def ewma(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_likelihood(origins, [daily["return"]], lambda x, _: fit_ewma(x), _of_returns)


def garch(daily: pd.DataFrame, origins: Origins, kind: Kind = "garch") -> Submission:
    return by_likelihood(
        origins, [daily["return"]], lambda x, last: fit_garch(x, kind, guess=last), _of_returns
    )


tarch = partial(garch, kind="tarch")
egarch = partial(garch, kind="egarch")


def sv(daily: pd.DataFrame, origins: Origins) -> Submission:
    def fit(returns: Floats, _: SvFit | None) -> SvFit:
        # The last fit is no starting point, because this search never leaves a bound it starts on.
        found = fit_sv(returns, start="stationary")
        if found.convergence == "none":
            raise NotEstimable("the fit did not converge")
        return found

    return by_likelihood(origins, [daily["return"]], fit, _of_returns)


def long_memory(daily: pd.DataFrame, origins: Origins) -> Submission:
    def ahead(fit: ArfimaFit, logs: Floats, days: int) -> tuple[Floats, float]:
        means, variances = fit.ahead(logs, days)
        return np.exp(means + variances / 2), np.nan

    logs = daily.rcov.transform("log")
    found = by_likelihood(origins, [logs], lambda logs, _: select_arfima(logs, 1, 0), ahead)
    return replace(found, return_variance=None)


def har(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, har_design(daily.rcov))


def har_j(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, har_design(daily.rcov, bipower=daily.bipower))


def harq(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, har_design(daily.rcov, quarticity=daily.quarticity))


def log_har(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, har_design(daily.rcov, transform="log"), logs=True)


def har_cj(daily: pd.DataFrame, origins: Origins) -> Submission:
    design = continuous_jump_design(daily.rcov, daily.bipower, daily.bns)
    return by_regression(origins, daily.rcov, design)


def semivariance_har(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, semivariance_design(daily.rcov, daily.falls))


def char(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, har_design(daily.bipower))


def realized_garch(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_likelihood(origins, [daily["return"], daily.rcov], fit_realized_garch, _of_realized)


def heavy(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_likelihood(origins, [daily["return"], daily.rcov], fit_heavy, _of_realized)


def _of_returns(fit: Any, returns: Floats, days: int) -> tuple[Floats, float]:
    path = fit.ahead(returns, days)
    return path, path[0]


def _of_realized(fit: Any, realized: Floats, days: int) -> tuple[Floats, float]:
    return fit.ahead(realized, days), fit.return_variance(realized)
