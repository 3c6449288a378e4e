"""`b3vol.forecast_covariance` and `b3vol.portfolio`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from pydantic import Field

from b3vol.api.docstrings import documented
from b3vol.api.series import Origin, read_series
from b3vol.api.sources import Opened, Place, Source, as_member, open_source, validated
from b3vol.common.listing import listed
from b3vol.data.positions import read_positions
from b3vol.errors import InputError, NotEstimable
from b3vol.settings.base import Settings
from b3vol.stages.books import Book, matched, series_named
from b3vol.stages.histories import warn_of_notes

Positions: TypeAlias = "Mapping[str, float] | pd.Series | pd.DataFrame | Place"
TOTAL = "total"
_COLUMNS = [
    *("ticker", "position", "value_at_risk", "expected_shortfall"),
    *("horizon", "origin", "level", "note"),
]


class _Holdings(Settings):
    positions: dict[str, float] = Field(min_length=1)


@documented()
def forecast_covariance(
    source: Source,
    horizon: int = 1,
    origin: Origin = None,
    model: str | None = None,
    window: int | None = None,
    minutes: float = 5,
    **settings: Any,
) -> pd.DataFrame:
    """Forecast the tickers' covariances from close to close, as a matrix that an optimiser can use.

    The matrix moves slowly, and each variance is between 0.8 and 2 times the one that
    `forecast` gives. A ticker with no price in the last 22 days is left out, with a warning.

    Parameters
    ----------
    {source}
    horizon : int, default 1
        Trading days ahead, from 1 to 252.
    {origin}
    model : str, default "blend"
        The model of each ticker's variance, among those that `b3vol.forecast` lists.
    {window}
    {minutes}
    {settings}

    Returns
    -------
    DataFrame
        Square, symmetric and positive definite, with the tickers as index and columns. It is
        of log returns in decimals, summed over the horizon. Any doubts are warned of, and
        `attrs["notes"]` has them by ticker.

    {errors}

    Examples
    --------
    >>> matrix = forecast_covariance("examples/SIM_bars.csv.gz")
    >>> betas = matrix["SIM_A"] / matrix.loc["SIM_A", "SIM_A"]
    >>> betas.round(1).to_dict()
    {'SIM_A': 1.0, 'SIM_B': 0.4, 'SIM_C': 0.5}
    """
    opened = open_source(source, settings, forecast_covariance)
    given = {"origin": origin, "model": model, "window": window, "minutes": minutes}
    series = read_series(opened, given | {"horizons": one_horizon(horizon)})
    histories = dict(series.histories)
    if not histories:
        opened.finish(has_result=False)
    try:
        book = Book(
            dict.fromkeys(histories, 1.0), histories, series.method, series.links, series.as_of
        )
        matrix, said = book.covariances()
    except NotEstimable as reason:
        raise InputError(f"{opened.name}: no covariances: {reason}") from None
    for ticker in said.ticker[~said.ticker.isin(matrix.index)]:
        opened.warnings.add(ticker, "has no recent prices, and is left out of the matrix")
    warn_of_notes(said, opened.warnings)
    opened.warnings.extend(series.warnings)
    opened.finish()
    opened.warnings.emit()
    matrix.attrs["notes"] = {row.ticker: row.note for row in said.itertuples() if row.note}
    return matrix


@documented()
def portfolio(
    source: Source,
    positions: Positions,
    horizon: int = 1,
    level: float = 0.99,
    origin: Origin = None,
    model: str | None = None,
    tails: str = "student",
    window: int | None = None,
    minutes: float = 5,
    **settings: Any,
) -> pd.DataFrame:
    """Forecast a book's value at risk and expected shortfall, with each holding's contribution.

    No holding is ever left out or reweighted. One whose history is short, or has ended, still
    counts, and its row and the total's say so. One that the source lacks is refused.

    Parameters
    ----------
    {source}
    positions : dict, Series, DataFrame or path
        Each ticker's value in money, negative if short. A table or a file has the columns
        `ticker` and `position`.
    horizon : int, default 1
        Trading days ahead, from 1 to 252. The positions are held unchanged for as long.
    {level}
    {origin}
    model : str, default "blend"
        The model of each holding's variance, among those that `b3vol.forecast` lists.
    {tails}
    {window}
    {minutes}
    {settings}

    Returns
    -------
    DataFrame
        A row for each `ticker`, and a last one, `total`, to which they add up. `position`,
        `value_at_risk` and `expected_shortfall` are in money. A holding's figures are what it
        is expected to lose when the book does, so a hedge's are negative. The `horizon`,
        `origin` and `level` follow, and `note`, which is empty unless the figure is in doubt.

    {errors}

    Examples
    --------
    >>> book = portfolio("examples/SIM_bars.csv.gz", {"SIM_A": 60_000, "SIM_B": -20_000})
    >>> book[["ticker", "position", "value_at_risk"]].round(-2)
      ticker  position  value_at_risk
    0  SIM_A   60000.0         2100.0
    1  SIM_B  -20000.0         -100.0
    2  total   40000.0         2000.0
    """
    opened = open_source(source, settings, portfolio)
    method = {"model": model, "level": level, "tails": tails, "window": window, "minutes": minutes}
    target = {"horizons": one_horizon(horizon), "origin": origin}
    table = portfolio_table(opened, positions, {**method, **target})
    opened.warnings.emit()
    return table


def portfolio_table(opened: Opened, positions: Positions, given: Mapping[str, Any]) -> pd.DataFrame:
    """Compute the table of `portfolio`, and leave its warnings in `opened.warnings`."""
    held = _positions(positions, opened)
    series = read_series(opened, given, only=held)
    histories = dict(series.histories)
    if absent := [ticker for ticker in held if not series_named(ticker, histories)]:
        problem = f"positions: {', '.join(absent)} has no prices in {opened.name}"
        if all(series_named(ticker, opened.ingestion.tickers()) for ticker in absent):
            raise InputError(f"{problem} up to {series.as_of}")
        tickers = listed(sorted(opened.ingestion.tickers()), 20)
        raise InputError(f"{problem}, whose tickers are {tickers}")
    held = matched(held, list(histories), "positions")
    try:
        book = Book(held, histories, series.method, series.links, series.as_of)
        holdings, total = book.latest()
    except NotEstimable as reason:
        raise InputError(f"{opened.name}: no figure for the book: {reason}") from None
    warn_of_notes(holdings, opened.warnings)
    opened.warnings.extend(series.warnings)
    opened.finish()
    total = total.assign(ticker=TOTAL, position=holdings.position.sum())
    table = pd.concat([holdings, total], ignore_index=True).assign(level=series.method.level)
    return table[_COLUMNS].astype({"origin": "datetime64[us]", "note": str})


def _positions(given: Positions, opened: Opened) -> dict[str, float]:
    if isinstance(given, str | os.PathLike):
        return read_positions(Path(given), opened.warnings)
    if isinstance(given, pd.Series):
        given = given.rename_axis("ticker").rename("position").reset_index()
    if isinstance(given, pd.DataFrame):
        return read_positions(as_member(given, "positions"), opened.warnings)
    return validated(_Holdings, {"positions": given}).positions


def one_horizon(horizon: int) -> list[int]:
    if not isinstance(horizon, int | np.integer) or not 1 <= horizon <= 252:
        raise InputError(f"horizon: must be a number of days from 1 to 252, not {horizon!r}")
    return [int(horizon)]
