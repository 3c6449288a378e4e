"""`b3vol.forecast` and `b3vol.backtest`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from b3vol.api.docstrings import documented
from b3vol.api.series import Origin, Series, read_series
from b3vol.api.sources import Opened, Source, open_source
from b3vol.common.threads import parallel_map
from b3vol.errors import InputError, NotEstimable
from b3vol.forecasting.catalog import BLEND, HORIZONS, MODELS
from b3vol.stages.histories import backtest_rows, forecast_rows, warn_of_notes

_CHOICES = {BLEND: "exponential means of squared returns and of realized variances or ranges"}
_CHOICES |= {name: f"{m.label}, from {', '.join(m.reads)}" for name, m in MODELS.items()}


@documented(_CHOICES)
def forecast(
    source: Source,
    horizons: int | Sequence[int] = HORIZONS,
    model: str | None = None,
    level: float = 0.99,
    tails: str = "student",
    window: int | None = None,
    minutes: float = 5,
    origin: Origin = None,
    side: str = "long",
    **settings: Any,
) -> pd.DataFrame:
    """Forecast each ticker's variance, value at risk and expected shortfall after its last day.

    It takes 100 days, or 250 for a model that is fitted to returns; 52 will do for `ewma`. A
    ticker with fewer is left out with a warning, and if all are, the call raises. The source
    may be the output of `measure`. Variances that come without returns give a forecast of
    themselves by `long_memory`, and no value at risk.

    Parameters
    ----------
    {source}
    horizons : int or list of int, default (1, 5, 22)
        Trading days ahead, from 1 to 252.
    model : str, default "blend"
        Daily prices and returns suit only `blend` and the models that read `return` alone.
        The choices, with the measures that each reads:

        {choices}
    {level}
    {tails}
    {window}
    {minutes}
    {origin}
    {side}
    {settings}

    Returns
    -------
    DataFrame
        A row for each `ticker` and `horizon`, with the `origin` (the last day used),
        `model` and `level`. `variance` is of the log return from close to close, summed
        over the horizon, and `volatility` is annualised: 0.3 is 30% a year.
        `value_at_risk` and `expected_shortfall`, the mean loss beyond it, are shares of the
        position: 0.03 is a loss of 3%. `note` is empty unless the figure is in doubt.

    {errors}

    Examples
    --------
    >>> table = forecast("examples/SIM_bars.csv.gz", horizons=1, tickers="SIM_A")
    >>> table[["ticker", "model", "volatility", "value_at_risk"]].round(2)
      ticker  model  volatility  value_at_risk
    0  SIM_A  blend        0.25           0.04
    """
    opened = open_source(source, settings, forecast)
    method = {"model": model, "level": level, "tails": tails, "window": window, "minutes": minutes}
    target = {"horizons": np.atleast_1d(horizons).tolist(), "origin": origin, "side": side}
    table = forecast_table(opened, {**method, **target})
    opened.warnings.emit()
    return table


@documented()
def backtest(
    source: Source,
    horizons: int | Sequence[int] = HORIZONS,
    model: str | None = None,
    level: float = 0.99,
    tails: str = "student",
    window: int | None = None,
    minutes: float = 5,
    origin: Origin = None,
    side: str = "long",
    refit_days: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """Give the rows of `forecast` at every past origin, with the loss that followed.

    Each row uses only the days up to its origin. The origins start where `forecast` would
    first have had enough days, and end where the horizon runs past the data.

    Parameters
    ----------
    {source}
    horizons : int or list of int, default (1, 5, 22)
        Trading days ahead, from 1 to 252.
    model : str, default "blend"
        One of those that `b3vol.forecast` lists.
    {level}
    {tails}
    {window}
    {minutes}
    {origin}
    {side}
    refit_days : int, default 1
        Days between the fits of a named model. `blend` has none.
    {settings}

    Returns
    -------
    DataFrame
        The columns of `forecast`, with `loss` before `note`. It is the share of the position
        that a holder lost over the horizon, and is negative for a gain. Across a halt, it
        runs to the next close.

    {errors}

    Examples
    --------
    >>> past = backtest("examples/SIM_bars.csv.gz", horizons=1, level=0.95)
    >>> round(float((past.loss > past.value_at_risk).mean()), 2)
    0.06
    """
    opened = open_source(source, settings, backtest)
    method = {"model": model, "level": level, "tails": tails, "window": window, "minutes": minutes}
    target = {"horizons": np.atleast_1d(horizons).tolist(), "origin": origin, "side": side}
    table = backtest_table(opened, {**method, **target, "refit_days": refit_days})
    opened.warnings.emit()
    return table


def forecast_table(opened: Opened, given: Mapping[str, Any]) -> pd.DataFrame:
    """Compute the table of `forecast`, and leave its warnings in `opened.warnings`."""
    series = read_series(opened, given)

    def rows_of(days: pd.DataFrame) -> pd.DataFrame:
        return forecast_rows(days, series.method, series.links, series.as_of)

    table = _each_series(opened, series, "forecast", rows_of)
    warn_of_notes(table, opened.warnings)
    return _finished(table, opened, series)


def backtest_table(opened: Opened, given: Mapping[str, Any]) -> pd.DataFrame:
    """The same for `backtest`."""
    series = read_series(opened, given)

    def rows_of(days: pd.DataFrame) -> pd.DataFrame:
        rows = backtest_rows(days, series.method, series.links, series.asked.refit_days)
        if rows.loss.isna().all():
            raise NotEstimable("the horizons run past its last day")
        return rows[rows.loss.notna()].drop(columns="realized")

    return _finished(_each_series(opened, series, "backtest", rows_of), opened, series)


def _each_series(
    opened: Opened, series: Series, what: str, rows_of: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    def attempt(history: tuple[str, pd.DataFrame]) -> tuple[str, pd.DataFrame | str]:
        ticker, days = history
        try:
            return ticker, rows_of(days)
        except NotEstimable as reason:
            return ticker, f"no {what}: {reason}"

    parts = []
    for ticker, found in parallel_map(attempt, series.histories):
        if isinstance(found, str):
            opened.warnings.add(ticker, found)
        else:
            parts.append(found)
    if not parts and not opened.warnings.entries:
        opened.finish(has_result=False)
    if not parts:
        causes = [*opened.warnings.lines(), *opened.ingestion.warnings().lines()]
        raise InputError(f"{opened.name}: {'; '.join(causes[:5])}")
    return pd.concat(parts, ignore_index=True)


def _finished(table: pd.DataFrame, opened: Opened, series: Series) -> pd.DataFrame:
    """Add the lesser warnings after those about the results, and give `origin` as dates."""
    opened.warnings.extend(series.warnings)
    opened.finish()
    return table.astype({"origin": "datetime64[us]"})
