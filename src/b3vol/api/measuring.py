"""`b3vol.measure` and `b3vol.spot`."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from b3vol.api.docstrings import documented
from b3vol.api.sources import Opened, Source, open_source
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import INTRADAY, KIND_NAMES, READY_MADE
from b3vol.errors import InputError
from b3vol.estimators.catalog import MEASURES, PAPER_MEASURES, RANGE_MEASURES
from b3vol.settings.base import nearest
from b3vol.stages.daily_table import USUAL_MINUTES, daily_frame, day_rows, suited, with_neighbours
from b3vol.stages.intraday import spot_table, with_times
from b3vol.stages.overnight import dates_of

_NOTABLE_SHORTFALL = 0.15
_USUAL_MEASURES = {
    **dict.fromkeys(INTRADAY, PAPER_MEASURES),
    "daily": RANGE_MEASURES,
    "returns": ("close_to_close",),
    "variances": ("rcov", "volatility"),
}


@documented({name: f"{m.meaning} ({', '.join(m.kinds)})" for name, m in MEASURES.items()})
def measure(
    source: Source,
    minutes: float = USUAL_MINUTES,
    measures: str | Sequence[str] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Compute realized measures for each ticker and day.

    Parameters
    ----------
    {source}
    minutes : float, default 5
        Length of the returns, from 0.001 to 1440 minutes. Longer bars keep their length.
    measures : str or list of str, optional
        Names, or "all". The default is `rcov` and its robust forms, and from daily prices
        the returns and range estimators. The choices, with the data that gives each:

        {choices}
    {settings}

    Returns
    -------
    DataFrame
        `ticker`, `day`, the count of `trades` or `bars`, and a column for each measure,
        which is NaN where the day cannot support it. Returns are in logs, variances are
        daily and volatilities annual, all in decimals: a variance of 0.0004 is 2% a day.

    {errors}

    Examples
    --------
    >>> times = pd.date_range("2024-03-05 10:00", periods=420, freq="min")
    >>> trades = pd.DataFrame({"time": times, "price": [30.0, 30.3] * 210, "quantity": 100})
    >>> measure(trades, minutes=1, measures=["rcov", "falls"], tickers="ABCD4")
      ticker        day  trades      rcov     falls
    0  ABCD4 2024-03-05     420  0.041485  0.020693
    """
    opened = open_source(source, settings, measure)
    table = measure_table(opened, minutes, measures)
    opened.warnings.emit()
    return table


@documented({})
def spot(source: Source, minutes: float = USUAL_MINUTES, **settings: Any) -> pd.DataFrame:
    """Estimate volatility and find jumps within each day, from 30 days or more of trades or bars.

    Parameters
    ----------
    {source}
    minutes : float, default 5
        Length of the intervals, from 0.001 to 1440 minutes. Longer bars keep their length.
    {settings}

    Returns
    -------
    DataFrame
        A row for each `ticker` and interval, which ends at `time`. `return` is its log
        return and `spot` that return's standard deviation, both in decimals. `pattern` is
        the volatility at that time of day over the day's, estimated from all days, later
        ones too. `jump` is True where the return is too large for `spot`.

    {errors}

    Examples
    --------
    >>> table = spot("examples/SIM_bars.csv.gz", minutes=15, tickers="SIM_A")
    >>> table[["time", "spot", "jump"]].head(1).round({"spot": 4})
                     time    spot   jump
    0 2016-02-10 13:15:00  0.0024  False
    """
    opened = open_source(source, settings, spot)
    kind, days = opened.kind, opened.days()
    if kind not in INTRADAY:
        raise InputError(f"{opened.name}: holds {KIND_NAMES[kind]}s, and this needs trades or bars")
    rows = day_rows(days, checked_minutes(minutes), ["jumps"], opened.warnings)
    parts = []
    for ticker, series in rows.groupby("ticker"):
        with opened.warnings.catching(ticker):
            parts.append(with_times(spot_table(series)))
            parts[-1].insert(0, "ticker", ticker)
    opened.finish(has_result=bool(parts))
    opened.warnings.emit()
    return pd.concat(parts, ignore_index=True)


def measure_table(
    opened: Opened, minutes: float, measures: str | Sequence[str] | None
) -> pd.DataFrame:
    """Compute the table of `measure`, and leave its warnings in `opened.warnings`."""
    minutes, named = checked_minutes(minutes), _checked_names(measures)
    kind = opened.kind
    names = named or suited(MEASURES if measures else _USUAL_MEASURES[kind], kind)
    unsuited = ", ".join(name for name in names if not suited([name], kind))
    if kind not in INTRADAY and unsuited:
        needs = "prices" if kind in READY_MADE else "trades or bars"
        raise InputError(f"{opened.name}: holds {KIND_NAMES[kind]}s, and {unsuited} needs {needs}")
    warnings = opened.warnings
    # Whoever takes rowcov without its local form is told if the two differ.
    checks_rowcov = "rowcov" in names and "rowcov_local" not in names
    extra = ["rowcov_local"] if checks_rowcov else []
    if kind in INTRADAY:
        table = day_rows(opened.days(), minutes, [*names, *extra], warnings, shown=names)
    else:
        table = daily_frame(opened.daily_rows(), names, warnings, shown=names)
    if checks_rowcov and len(table):
        _warn_of_low_rowcov(table, warnings)
    if len(table) and any(MEASURES[name].takes in ("days", "slots") for name in names):
        table = with_neighbours(table, names, opened.links(), warnings)
    # A day whose rows were all dropped still gets a row, of NaN.
    empty = opened.ingestion.lost_days()
    outside = f"no {kind} in the session; see --open and --file-timezone"
    for ticker, when in empty:
        warnings.add(f"{ticker} {when}", outside if kind in INTRADAY else "has no valid price")
    opened.finish()
    columns = ["ticker", "day", "rows", *names]
    blanks = pd.DataFrame(empty, columns=["ticker", "day"]).assign(rows=0)
    table = pd.concat(part.reindex(columns=columns) for part in (table, blanks) if len(part))
    table = table.rename(columns={"rows": kind}) if kind in INTRADAY else table.drop(columns="rows")
    table = table.assign(day=dates_of(table).astype("datetime64[us]"))
    return table.sort_values(["ticker", "day"], ignore_index=True) if empty else table


def checked_minutes(minutes: float) -> float:
    if not (isinstance(minutes, int | float | np.number) and 0.001 <= minutes <= 1440):
        raise InputError(f"minutes: {minutes!r} is not a number between 0.001 and 1440")
    return minutes


def _warn_of_low_rowcov(table: pd.DataFrame, warnings: WarningLog) -> None:
    totals = table.dropna(subset="rowcov").groupby("ticker")[["rowcov", "rowcov_local"]].sum()
    for ticker, shortfall in (1 - totals.rowcov / totals.rowcov_local).items():
        if shortfall > _NOTABLE_SHORTFALL:
            warnings.add(
                str(ticker),
                f"rowcov is {shortfall:.0%} below rowcov_local: like rrtscov, it holds one "
                "threshold all day, which cuts ordinary volatility. Prefer rowcov_local and "
                "rrtscov_local",
            )


def _checked_names(measures: str | Sequence[str] | None) -> list[str]:
    """Return the measures that are named. For "all" or None the kind of data decides, so none."""
    words = re.split(r"[,\s]+", measures if isinstance(measures, str) else ",".join(measures or ()))
    names = list(dict.fromkeys(word.lower() for word in words if word))
    if names == ["all"]:
        return []
    for name in names:
        if name not in MEASURES:
            raise InputError(f"measures: {name!r} is not known; {nearest(name, MEASURES)}")
    return names
