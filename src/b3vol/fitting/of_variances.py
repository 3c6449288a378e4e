"""The models of daily realized variances."""

import math
from functools import partial

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.errors import InputError, NotEstimable
from b3vol.fitting.result import Fit
from b3vol.inference.memory import periodogram
from b3vol.models.arfima import ArfimaFit, fit_arfima, select_arfima
from b3vol.models.har import PERIODS, fit_har, har_design

_REALIZED = "Realized volatility"


def har(variances: pd.Series, in_logs: bool) -> Fit:
    # The last row of the design is the next day's.
    padded = pd.Series(np.append(variances, np.nan))
    design = har_design(padded, transform="log" if in_logs else "none")
    target = np.log(padded) if in_logs else padded
    found = fit_har(target, design)
    fitted = found.forecasts(design).to_numpy()[:-1]
    ahead = partial(_iterated, found.parameters, variances.to_numpy())
    if in_logs:
        fitted, ahead = np.exp(fitted + found.result.scale / 2), partial(_directly, target, design)
    return Fit(
        "log-HAR" if in_logs else "HAR",
        "Least squares, with White's robust errors",
        found.parameters,
        found.result.HC0_se,
        found.result.llf,
        "the log variances" if in_logs else "the variances",
        int(found.result.nobs),
        pd.Series(fitted, variances.index),
        variances.rename(_REALIZED),
        ahead,
    )


def _iterated(parameters: pd.Series, variances: Floats, days: int) -> Floats:
    """Feed each forecast back in. One below the least variance seen is raised to that."""
    path, least = variances.tolist(), variances.min()
    for _ in range(days):
        terms = (parameters.get(f"RV{k}", 0) * np.mean(path[-k:]) for k in PERIODS)
        path.append(max(parameters["constant"] + sum(terms), least))
    return np.array(path[-days:])


def _directly(logs: pd.Series, design: pd.DataFrame, days: int) -> Floats:
    """Regress each day ahead on today's design, as the log of a mean cannot be iterated."""
    try:
        fits = [fit_har(logs.shift(-day), design) for day in range(days)]
    except NotEstimable:
        raise InputError(f"horizon: the series is too short to forecast {days} days") from None
    return np.exp([fit.forecasts(design[-1:]).item() + fit.result.scale / 2 for fit in fits])


def arfima(variances: pd.Series, order: tuple[int, int] | None) -> Fit:
    """Fit the log variances. Without an `order`, BIC chooses whether to have an AR term."""
    logs = np.log(variances.to_numpy())
    found = fit_arfima(logs, *order) if order else select_arfima(logs, 1, 0)
    parameters = pd.Series(found.parameters).drop(["p", "q", "noise"])
    return Fit(
        f"ARFIMA({len(found.model.ar)}, d, {len(found.model.ma)}) of the log variance",
        "Whittle's likelihood, with its asymptotic errors",
        parameters,
        pd.Series(_whittle_errors(found, logs), parameters.index),
        -len(logs) / 2 * (math.log(2 * math.pi * found.variance) + 1),
        "the log variances",
        len(logs),
        pd.Series(np.exp(found.forecasts(logs) + found.variance / 2), variances.index),
        variances.rename(_REALIZED),
        partial(_lognormal_means, found, logs),
        found.bounds,
    )


def _lognormal_means(found: ArfimaFit, logs: Floats, days: int) -> Floats:
    means, variances = found.ahead(logs, days)
    return np.exp(means + variances / 2)


def _whittle_errors(found: ArfimaFit, logs: Floats) -> Floats:
    """The errors of d, the AR and MA terms, the mean and the variance, in that order.

    The information is the sum over frequencies of the products of the log spectrum's slopes. The
    mean's variance falls as n^(2d - 1), and does not exist from d = 1/2 on.
    """
    model, count, d = found.model, len(logs), found.model.d
    z = np.exp(-1j * periodogram(logs)[0])
    slopes = [-np.log(np.abs(1 - z) ** 2)]
    for terms, sign in ((model.ar, -1), (model.ma, 1)):
        polynomial = np.polynomial.polynomial.polyval(z, [1, *(sign * c for c in terms)])
        slopes += [2 * (z**lag / polynomial).real for lag in range(1, len(terms) + 1)]
    information = len(z) * np.atleast_2d(np.cov(slopes, bias=True))
    of_mean = math.nan
    if d < 0.5:
        factor = math.gamma(1 - 2 * d) / (math.gamma(1 + d) * math.gamma(1 - d) * (1 + 2 * d))
        at_zero = ((1 + sum(model.ma)) / (1 - sum(model.ar))) ** 2
        of_mean = found.variance * at_zero * factor * count ** (2 * d - 1)
    of_variance = 2 * found.variance**2 / count
    return np.sqrt([*np.diag(np.linalg.pinv(information)), of_mean, of_variance])
