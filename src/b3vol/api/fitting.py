"""`b3vol.fit`."""

from typing import Any, cast

import numpy as np
import pandas as pd

from b3vol.api.docstrings import documented
from b3vol.common.listing import counted
from b3vol.common.warning_log import WarningLog
from b3vol.data.frozen import filled_days
from b3vol.errors import InputError, NotEstimable
from b3vol.fitting.result import Fit
from b3vol.models.garch import Kind
from b3vol.settings.base import nearest

_OF_RETURNS = {
    "garch": "GARCH",
    "tarch": "the same with a further weight for falls; also called `gjr`",
    "egarch": "GARCH of the log variance",
    "arch": "GARCH without lags of the variance",
    "ewma": "an exponential mean of the squares, with RiskMetrics' decay",
    "sv": "stochastic volatility, in which ln r^2 is `alpha` plus an AR(1) plus noise",
}
_OF_VARIANCES = {
    "har": "a regression on the last day's, week's and month's realized variances",
    "log_har": "the same in logs",
    "arfima": "long memory in the log realized variances; also called `long_memory`",
}
_OTHER_NAMES = {"gjr": "tarch", "long_memory": "arfima"}
_WITH_ORDERS = ("garch", "tarch", "egarch", "arch", "arfima")
_MOST_LAGS = 22


@documented(_OF_RETURNS | _OF_VARIANCES)
def fit(series: Any, model: str = "garch", order: tuple[int, int] | None = None) -> Fit:
    """Fit one model to one series, and give its parameters with their standard errors.

    Parameters
    ----------
    series : Series or array
        Daily returns in any unit, whose mean is taken as zero. For the last three models, daily
        realized variances. Missing values, and runs of five or more zero returns, are dropped.
    model : str, default "garch"
        The choices are:

        {choices}
    order : (int, int), optional
        For GARCH and its kin, the lags of the shocks and of the variance, which are `p` and `q`
        in the `arch` package; (1, 1) by default. For `arfima`, the AR and MA orders; by default
        BIC chooses between (0, 0) and (1, 0).

    Returns
    -------
    Fit
        It has `parameters` and `standard_errors` in the series' unit, `log_likelihood`, `aic`,
        `bic` and each day's `variances`. `summary()` is a table, `forecast(horizon)` the
        variance of each coming day, and `plot()` a matplotlib figure.

    {errors}

    Examples
    --------
    >>> import b3vol
    >>> daily = b3vol.measure("examples/SIM_bars.csv.gz", tickers="SIM_A", measures="rcov")
    >>> found = fit(daily.set_index("day").rcov, "arfima")
    >>> print(round(found.parameters["d"], 2), round(found.standard_errors["d"], 2))
    0.54 0.04
    """
    name = str(model).lower()
    name = _OTHER_NAMES.get(name, name)
    if name not in _OF_RETURNS | _OF_VARIANCES:
        raise InputError(
            f"model: {model!r} is unknown; {nearest(name, _OF_RETURNS | _OF_VARIANCES)}"
        )
    _check_order(name, order)
    warnings = WarningLog()
    values = _checked(_as_series(series, warnings), name, warnings)
    try:
        found = fitted(values, name, order)
    except NotEstimable as reason:
        raise InputError(f"series: {name} cannot be fitted: {reason}") from None
    if found.bounds:
        bounds = ", ".join(found.bounds)
        warnings.add(name, f"the fit ended on a bound, where its errors do not hold: {bounds}")
    warnings.emit()
    return found


def fitted(series: pd.Series, name: str, order: tuple[int, int] | None = None) -> Fit:
    """Fit a series that needs no checks, or raise `NotEstimable`."""
    # Each family is imported on demand, as arch and statsmodels take seconds to load.
    if name in _OF_VARIANCES:
        from b3vol.fitting.of_variances import arfima, har

        return arfima(series, order) if name == "arfima" else har(series, name == "log_har")
    from b3vol.fitting.of_returns import ewma, garch, sv

    if name in _WITH_ORDERS:
        return garch(series, order or (1, 1), cast(Kind, name))
    return ewma(series) if name == "ewma" else sv(series)


def _check_order(name: str, order: Any) -> None:
    if order is None:
        return
    if name not in _WITH_ORDERS:
        raise InputError(f"order: {name} has none")
    least = 0 if name == "arfima" else 1
    is_pair = np.shape(order) == (2,) and np.asarray(order).dtype.kind == "i"
    if not (is_pair and least <= order[0] <= _MOST_LAGS and 0 <= order[1] <= _MOST_LAGS):
        raise InputError(f"order: must be two numbers of lags, such as (1, 1), not {order!r}")
    if name == "arch" and order[1]:
        raise InputError(f"order: arch has no lags of the variance, so give ({order[0]}, 0)")


def _as_series(given: Any, warnings: WarningLog) -> pd.Series:
    """Return the numbers in the order of their dates, without the missing ones."""
    if isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        given = given.iloc[:, 0]
    try:
        series = pd.Series(given).astype(float)
    except (TypeError, ValueError):
        raise InputError("series: must be one Series or array of numbers") from None
    if isinstance(series.index, pd.DatetimeIndex | pd.PeriodIndex):
        if series.index.has_duplicates:
            repeated = series.index[series.index.duplicated()][0]
            raise InputError(f"series: has {repeated} twice. Give one ticker at a time")
        series = series.sort_index()
    inside = series.ffill().notna() & series.bfill().notna()
    if missing := int(series[inside].isna().sum()):
        warnings.add("series", f"has {counted(missing, 'missing value')}, and closes up the gaps")
    return series.dropna()


def _checked(series: pd.Series, name: str, warnings: WarningLog) -> pd.Series:
    if name in _OF_VARIANCES:
        if (series < 0).any():
            raise InputError(f"series: has negative values, and {name} takes realized variances")
        if name != "har" and (series == 0).any():
            raise InputError(f"series: has zeros, and {name} takes the variances' logs")
        return series
    if len(series) and (series >= 0).all():
        raise InputError(f"series: never falls, like prices or variances, and {name} takes returns")
    frozen = filled_days(series.to_numpy() == 0, np.zeros(len(series), bool))
    if frozen.any():
        warnings.add("series", f"is frozen at zero for {frozen.sum():,} days, which are left out")
    return series[~frozen]
