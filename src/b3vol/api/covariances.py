"""`b3vol.covariance`."""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import groupby
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from b3vol.api.docstrings import documented
from b3vol.api.measuring import checked_minutes
from b3vol.api.sources import Opened, Source, open_source
from b3vol.common.arrays import Floats
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import INTRADAY, Day
from b3vol.errors import InputError
from b3vol.estimators.matrices.algebra import correlations, is_semidefinite, nearest_semidefinite
from b3vol.estimators.matrices.catalog import ESTIMATORS
from b3vol.settings.base import nearest
from b3vol.stages.covariances import day_matrix


class Matrix(NamedTuple):
    day: date
    tickers: list[str]
    values: Floats


def _parameters(estimator: str) -> dict[str, Any]:
    """Return the estimator's own parameters, with their defaults."""
    _, *own = inspect.signature(ESTIMATORS[estimator].function).parameters.values()
    return {parameter.name: parameter.default for parameter in own}


@documented({n: f"{e.meaning} ({e.takes}) {_parameters(n) or ''}" for n, e in ESTIMATORS.items()})
def covariance(
    source: Source,
    estimator: str = "rcov",
    minutes: float = 5,
    semidefinite: bool = False,
    parameters: Mapping[str, float] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Estimate each day's covariances and correlations, over the hours that its tickers share.

    Parameters
    ----------
    {source}
    estimator : str, default "rcov"
        The choices follow, with what each works on and its default `parameters`. Returns
        can come from trades or bars.

        {choices}
    minutes : float, default 5
        Length of the returns, from 0.001 to 1440 minutes. Longer bars keep their length.
    semidefinite : bool, default False
        Replace a matrix that gives some portfolio a negative variance by the nearest one
        that does not.
    parameters : dict, optional
        The estimator's own, such as ``{"slow": 30}``. `slow`, `fast` and `bandwidth` count
        trades, `alpha` is a tail probability, `eta` a multiple of the variance, and `theta`
        the window over the square root of the number of returns.
    {settings}

    Returns
    -------
    DataFrame
        A row for each `day` and pair of tickers, `row` and `column`, with the `covariance`
        of their log returns (daily, in decimals) and their `correlation`. A ticker that
        trades too little on a day has no rows then.

    {errors}

    Examples
    --------
    >>> table = covariance("examples/SIM_bars.csv.gz")
    >>> pair = table.query("row == 'SIM_A' and column == 'SIM_B'")
    >>> print(f"{pair.correlation.mean():.2f}")
    0.44
    """
    opened = open_source(source, settings, covariance)
    table = covariance_table(opened, estimator, minutes, semidefinite, parameters or {})
    opened.warnings.emit()
    return table


def covariance_table(
    opened: Opened, estimator: str, minutes: float, repair: bool, parameters: Mapping[str, float]
) -> pd.DataFrame:
    """Compute the table of `covariance`, and leave its warnings in `opened.warnings`."""
    estimator, minutes = _checked_estimator(estimator, parameters), checked_minutes(minutes)
    kind, days = opened.kind, opened.days(by_date=True)
    needs = "trades" if ESTIMATORS[estimator].takes == "trades" else "trades or bars"
    refusal = f"{opened.name}: holds {kind} data, and {estimator} needs {needs}."
    if kind not in INTRADAY:
        raise InputError(f"{refusal} For daily data, use `forecast_covariance`.")
    if kind == "bars" and needs == "trades":
        raise InputError(refusal)
    found = list(daily_matrices(days, estimator, minutes, repair, parameters, opened.warnings))
    opened.finish(has_result=any(np.isfinite(matrix.values).any() for matrix in found))
    return _long_table(found)


def daily_matrices(
    days: Iterable[Day],
    estimator: str,
    minutes: float,
    repair: bool,
    parameters: Mapping[str, float],
    warnings: WarningLog,
) -> Iterator[Matrix]:
    """Yield each date's matrix. `days` must be sorted by date."""
    present: dict[date, set[str]] = {}
    # The semicovariance of opposite moves has a zero diagonal, so it is not meant to be definite.
    needs_check = not ESTIMATORS[estimator].semidefinite and estimator != "mixed"
    for when, group in groupby(days, key=lambda day: day.day):
        same_date = list(group)
        present[when] = {day.ticker for day in same_date}
        tickers, matrix = day_matrix(same_date, estimator, minutes, parameters, warnings)
        if tickers and np.isfinite(matrix).all():
            if repair:
                matrix = nearest_semidefinite(matrix)
            elif needs_check and not is_semidefinite(matrix):
                warnings.add(str(when), "the matrix is not semidefinite; see `semidefinite`")
        yield Matrix(when, tickers, matrix)
    everyone = set().union(*present.values())
    for when, tickers_then in present.items():
        for ticker in sorted(everyone - tickers_then):
            warnings.add(f"{ticker} {when}", "has no data, and is left out of the day's matrix")


def _long_table(found: list[Matrix]) -> pd.DataFrame:
    """Give each entry a row. Tickers are categories, as 100 make millions of rows a year."""
    names = sorted({ticker for matrix in found for ticker in matrix.tickers})
    number = {name: code for code, name in enumerate(names)}
    codes = [np.array([number[t] for t in matrix.tickers], np.int32) for matrix in found]
    dates = np.array([matrix.day for matrix in found], "datetime64[us]")
    rows = np.concatenate([own.repeat(len(own)) for own in codes])
    columns = np.concatenate([np.tile(own, len(own)) for own in codes])
    table = {
        "day": dates.repeat([matrix.values.size for matrix in found]),
        "row": pd.Categorical.from_codes(rows, names),
        "column": pd.Categorical.from_codes(columns, names),
        "covariance": np.concatenate([matrix.values.ravel() for matrix in found]),
        "correlation": np.concatenate([correlations(matrix.values).ravel() for matrix in found]),
    }
    return pd.DataFrame(table, copy=False)


def _checked_estimator(estimator: str, parameters: Mapping[str, float]) -> str:
    """Return the estimator's name in the catalog, having checked it and its parameters."""
    name = str(estimator).lower().replace("-", "_")
    if name not in ESTIMATORS:
        raise InputError(f"estimator: {estimator!r} is not known; {nearest(name, ESTIMATORS)}")
    own = _parameters(name)
    for key, value in parameters.items():
        if key not in own:
            raise InputError(f"parameters: {name} takes {', '.join(own) or 'none'}, not {key!r}")
        is_number = isinstance(value, int | float | np.number) and 0 < value < 1e6
        if key == "alpha":
            valid, needs = is_number and value < 1, "a probability"
        elif isinstance(own[key], float):
            valid, needs = is_number, "a positive number"
        else:
            valid, needs = is_number and isinstance(value, Integral), "a positive whole number"
        if not valid:
            raise InputError(f"parameters: {key} is {value!r}, and must be {needs}")
    chosen = {**own, **parameters}
    if "slow" in chosen and chosen["fast"] >= chosen["slow"]:
        raise InputError("parameters: fast must be below slow")
    return name
