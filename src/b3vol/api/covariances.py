"""`b3vol.covariance`."""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from b3vol.api.measuring import checked_minutes
from b3vol.api.sources import Opened, Source, open_source, warn
from b3vol.common.arrays import Floats
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.errors import InputError
from b3vol.estimators.matrices.algebra import correlations, is_semidefinite, nearest_semidefinite
from b3vol.estimators.matrices.catalog import ESTIMATORS
from b3vol.settings.base import nearest
from b3vol.stages.covariances import day_matrix

Matrix = tuple[date, list[str], Floats]


def covariance(
    source: Source,
    estimator: str = "rcov",
    minutes: float = 5,
    semidefinite: bool = False,
    parameters: Mapping[str, float] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """A row for each `day`, `row` and `column` (two tickers), with `covariance` and `correlation`.

    Covariances are of the hours that the day's tickers share, in decimals. A ticker that trades too
    little that day has no rows, and a `DataWarning` says so. With `semidefinite`, a matrix that
    would give some portfolio a negative variance becomes the nearest that does not. `parameters`
    are the estimator's own, such as `{"slow": 30}`.
    """
    opened = open_source(source, settings)
    table, remarks = covariance_table(opened, estimator, minutes, semidefinite, parameters or {})
    warn(remarks)
    return table


def covariance_table(
    opened: Opened, estimator: str, minutes: float, repair: bool, parameters: Mapping[str, float]
) -> tuple[pd.DataFrame, list[str]]:
    estimator, minutes, remarks = (
        _checked(estimator, parameters),
        checked_minutes(minutes),
        WarningLog(),
    )
    kind, days = opened.kind_and_days(by_date=True)
    takes = ESTIMATORS[estimator].takes
    if kind == "daily" or (kind == "bars" and takes == "trades"):
        needs = "trades" if takes == "trades" else "trades or bars"
        advice = " For daily prices, the study `risk` gives covariances." * (kind == "daily")
        raise InputError(
            f"{opened.name}: holds {kind} data, and {estimator} needs {needs}.{advice}"
        )
    found = list(daily_matrices(days, estimator, minutes, repair, parameters, remarks))
    if not any(np.isfinite(matrix).any() for *_, matrix in found):
        raise InputError(f"{opened.name}: {'; '.join(opened.remarks(remarks))}")
    return long_table(found), opened.remarks(remarks)


def daily_matrices(
    days: Iterable[Day],
    estimator: str,
    minutes: float,
    repair: bool,
    parameters: Mapping[str, float],
    remarks: WarningLog,
) -> Iterator[Matrix]:
    """`days` come date by date."""
    present: dict[date, set[str]] = {}
    unsure = not ESTIMATORS[estimator].semidefinite and estimator != "mixed"
    for when, group in groupby(days, key=lambda day: day.day):
        its_days = list(group)
        present[when] = {day.ticker for day in its_days}
        tickers, matrix = day_matrix(its_days, estimator, minutes, parameters, remarks)
        if tickers and (repair or unsure) and np.isfinite(matrix).all():
            if repair:
                matrix = nearest_semidefinite(matrix)
            elif not is_semidefinite(matrix):
                remarks.add(str(when), "the matrix is not semidefinite; see `semidefinite`")
        yield when, tickers, matrix
    everyone = set().union(*present.values())
    for when, tickers_then in present.items():
        for ticker in sorted(everyone - tickers_then):
            remarks.add(f"{ticker} {when}", "has no data, and is left out of the day's matrix")


def long_table(found: list[Matrix]) -> pd.DataFrame:
    """Tickers are categories, as a year of a hundred has millions of rows."""
    names = sorted({ticker for _, tickers, _ in found for ticker in tickers})
    number = {name: code for code, name in enumerate(names)}
    codes = [np.array([number[t] for t in tickers], np.int32) for _, tickers, _ in found]
    sides = {
        "row": np.concatenate([own.repeat(len(own)) for own in codes]),
        "column": np.concatenate([np.tile(own, len(own)) for own in codes]),
    }
    dates = np.array([when for when, *_ in found], "datetime64[us]")
    columns = {
        "day": dates.repeat([len(own) ** 2 for own in codes]),
        **{side: pd.Categorical.from_codes(its, names) for side, its in sides.items()},
        "covariance": np.concatenate([matrix.ravel() for *_, matrix in found]),
        "correlation": np.concatenate([correlations(matrix).ravel() for *_, matrix in found]),
    }
    return pd.DataFrame(columns, copy=False)


def _checked(estimator: str, parameters: Mapping[str, float]) -> str:
    name = str(estimator).lower().replace("-", "_")
    if name not in ESTIMATORS:
        raise InputError(f"estimator: {estimator!r} is not known; {nearest(name, ESTIMATORS)}")
    own = dict(list(inspect.signature(ESTIMATORS[name].function).parameters.items())[1:])
    for key, value in parameters.items():
        if key not in own:
            raise InputError(f"parameters: {name} takes {', '.join(own) or 'none'}, not {key!r}")
        whole = not isinstance(own[key].default, float)
        kinds = (int, np.integer) if whole else (int, float, np.number)
        if not isinstance(value, kinds) or not 0 < value < (1 if key == "alpha" else 1e6):
            kind = "a probability" if key == "alpha" else f"a positive {'whole ' * whole}number"
            raise InputError(f"parameters: {key} is {value!r}, and must be {kind}")
    if "slow" in own and parameters.get("fast", 1) >= parameters.get("slow", own["slow"].default):
        raise InputError("parameters: fast must be below slow")
    return name
