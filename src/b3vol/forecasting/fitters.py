"""The models. Each takes the daily measures, with an empty row for the day that follows."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.forecasting.origins import Origins, Submission, by_likelihood, by_regression
from b3vol.models.ewma import EwmaFit, fit_ewma
from b3vol.models.har import PERIODS, continuous_jump_design, har_design, semivariance_design
from b3vol.models.heavy import fit_heavy
from b3vol.models.quick_arfima import QuickArfimaFit, fit_quick_arfima
from b3vol.models.quick_garch import Kind, fit_quick_garch
from b3vol.models.realized_garch import fit_realized_garch
from b3vol.models.sv.qml import SvFit, fit_sv

_LAGS = max(PERIODS)


def yesterday(daily: pd.DataFrame, origins: Origins) -> Submission:
    latest = daily.rcov.to_numpy()[origins.rows - 1, None]
    return Submission(latest.repeat(len(origins.horizons), axis=1))


def ewma(daily: pd.DataFrame, origins: Origins) -> Submission:
    def ahead(fit: EwmaFit, returns: Floats, days: int) -> tuple[Floats, float]:
        following = fit.forecasts(np.append(returns, 0.0))[-1]
        return np.full(days, following), following

    return by_likelihood(origins, [daily["return"]], lambda returns, _: fit_ewma(returns), ahead)


def garch(daily: pd.DataFrame, origins: Origins, kind: Kind) -> Submission:
    return by_likelihood(
        origins, [daily["return"]], lambda x, last: fit_quick_garch(x, kind, last), _of_returns
    )


def sv(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_likelihood(origins, [daily["return"]], _Sv.fitted, _of_returns)


def long_memory(daily: pd.DataFrame, origins: Origins) -> Submission:
    def ahead(fit: QuickArfimaFit, logs: Floats, days: int) -> tuple[Floats, float]:
        means, variances = fit.ahead(logs, days)
        return np.exp(means + variances / 2), np.nan

    logs = daily.rcov.transform("log")
    found = by_likelihood(origins, [logs], lambda logs, _: fit_quick_arfima(logs), ahead)
    return replace(found, return_variance=None)


def har(daily: pd.DataFrame, origins: Origins, extra: str | None = None) -> Submission:
    design = har_design(daily.rcov, **{extra: daily[extra]} if extra else {})
    return by_regression(origins, daily.rcov, design, _LAGS)


def log_har(daily: pd.DataFrame, origins: Origins) -> Submission:
    design = har_design(daily.rcov, transform="log")
    return by_regression(origins, daily.rcov, design, _LAGS, logs=True)


def har_cj(daily: pd.DataFrame, origins: Origins) -> Submission:
    design = continuous_jump_design(daily.rcov, daily.bipower, daily.bns)
    return by_regression(origins, daily.rcov, design, _LAGS)


def semivariance_har(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, semivariance_design(daily.rcov, daily.falls), _LAGS)


def char(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_regression(origins, daily.rcov, har_design(daily.bipower), _LAGS)


def realized_garch(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_likelihood(origins, [daily["return"], daily.rcov], fit_realized_garch, _of_both)


def heavy(daily: pd.DataFrame, origins: Origins) -> Submission:
    return by_likelihood(origins, [daily["return"], daily.rcov], fit_heavy, _of_both)


def _of_returns(fit: Any, returns: Floats, days: int) -> tuple[Floats, float]:
    path = fit.ahead(returns, days)
    return path, path[0]


def _of_both(fit: Any, _: Floats, realized: Floats, days: int) -> tuple[Floats, float]:
    return fit.ahead(realized, days), fit.return_variance(realized)


@dataclass(frozen=True)
class _Sv:
    fit: SvFit

    @classmethod
    def fitted(cls, returns: Floats, _: object) -> "_Sv":
        # No warm start: this search never leaves a bound that it starts on.
        fit = fit_sv(returns, start="stationary")
        if fit.convergence == "none":
            raise NotEstimable("the fit did not converge")
        return cls(fit)

    @property
    def bounds(self) -> tuple[str, ...]:
        if not self.fit.at_boundary:
            return ()
        return ("|gamma| = 1",) if self.fit.variance else ("variance = 0",)

    def ahead(self, returns: Floats, days: int) -> Floats:
        return self.fit.forecasts(returns, days)[-days:]
