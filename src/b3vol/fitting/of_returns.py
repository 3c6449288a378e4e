"""The models of daily returns. All take the mean return as zero, as the papers do."""

import math
from functools import partial

import numpy as np
import pandas as pd
from arch.univariate import ZeroMean

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.fitting.result import Fit
from b3vol.models.ewma import fit_ewma
from b3vol.models.garch import GarchFit, Kind, fit_garch
from b3vol.models.sv import intervals
from b3vol.models.sv.qml import fit_sv

_SIZES = "Size of the return"


def garch(returns: pd.Series, order: tuple[int, int], kind: Kind) -> Fit:
    """`order` counts the lags of the shocks and then of the variance, as `arch` does."""
    shocks, variances = order
    values = returns.to_numpy()
    found = fit_garch(values, kind, p=variances, q=shocks)
    scaled = pd.Series(found.parameters)
    model = ZeroMean(values / found.scale, volatility=found.process, rescale=False)
    model.fix(scaled.to_numpy())
    try:
        with np.errstate(all="ignore"):
            covariance = model.compute_param_cov(scaled.to_numpy(), robust=True)
    except np.linalg.LinAlgError:
        covariance = np.full((len(scaled), len(scaled)), np.nan)
    slopes, shifts = _to_own_unit(found, scaled.index)
    errors = np.sqrt(np.diag(slopes @ covariance @ slopes.T))
    orders = f"{found.q}" if kind == "arch" else f"{found.q}, {found.p}"
    return Fit(
        f"{kind.upper()}({orders})",
        "Normal quasi-maximum likelihood, with Bollerslev and Wooldridge's robust errors",
        pd.Series(slopes @ scaled.to_numpy() + shifts, scaled.index),
        pd.Series(errors, scaled.index),
        found.log_likelihood,
        "the returns",
        len(values),
        pd.Series(found.forecasts(values), returns.index),
        (returns**2).rename(_SIZES),
        partial(found.ahead, values),
        found.bounds,
    )


def _to_own_unit(found: GarchFit, names: pd.Index) -> tuple[Floats, Floats]:
    """The slopes and shifts that turn the scaled returns' parameters into the given returns'."""
    slopes, shifts = np.eye(len(names)), np.zeros(len(names))
    if found.kind == "egarch":
        shifts[0] = 2 * math.log(found.scale)
        slopes[0, names.str.startswith("beta")] = -shifts[0]
    else:
        slopes[0, 0] = found.scale**2
    return slopes, shifts


def ewma(returns: pd.Series) -> Fit:
    values = returns.to_numpy()
    found = fit_ewma(values)
    variances, parameters = found.forecasts(values), pd.Series(found.parameters)
    return Fit(
        "EWMA",
        "The decay is RiskMetrics', and is not estimated",
        parameters,
        parameters * np.nan,
        float(-np.sum(np.log(2 * np.pi * variances) + values**2 / variances) / 2),
        "the returns",
        len(values),
        pd.Series(variances, returns.index),
        (returns**2).rename(_SIZES),
        partial(found.ahead, values),
    )


def sv(returns: pd.Series) -> Fit:
    values = returns.to_numpy()
    found = fit_sv(values, start="stationary")
    if found.convergence == "none":
        raise NotEstimable("the fit did not converge")
    errors = [np.nan, np.nan] if found.bounds else intervals.standard_errors(found)
    parameters = pd.Series(found.parameters)
    return Fit(
        "Stochastic volatility",
        "Quasi-maximum likelihood by the Kalman filter, with Ruiz's errors",
        parameters,
        pd.Series([found.standard_errors[0], *errors], parameters.index),
        found.log_likelihood,
        "the log squared returns",
        found.count,
        pd.Series(found.forecasts(values), returns.index),
        (returns**2).rename(_SIZES),
        partial(found.ahead, values),
        found.bounds,
    )
