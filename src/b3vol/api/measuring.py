"""`b3vol.measure` and `b3vol.spot`."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from b3vol.api.sources import Opened, Source, open_source, warn
from b3vol.common.warning_log import WarningLog
from b3vol.errors import InputError, NotEstimable
from b3vol.estimators.catalog import MEASURES, PAPER_MEASURES, RANGE_MEASURES
from b3vol.settings.base import nearest
from b3vol.stages.daily_table import USUAL_MINUTES, day_rows, suited, with_neighbours
from b3vol.stages.intraday import spot_table, with_times


def measure(
    source: Source,
    minutes: float = USUAL_MINUTES,
    measures: str | Sequence[str] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """A row for each `ticker` and `day`, with its count of `trades` or `bars` and each measure.

    `source` and the settings are those of `read`. Returns are `minutes` long, or as long as the
    bars. `measures` names the columns, or is "all"; the default is the realized variance and its
    robust forms, and from daily prices the estimators of the range. Variances are daily and in
    decimals. A value that a day cannot support is NaN, and a `DataWarning` says why.

    >>> times = pd.date_range("2024-03-05 10:00", periods=420, freq="min")
    >>> trades = pd.DataFrame({"time": times, "price": [30.0, 30.3] * 210, "quantity": 100})
    >>> measure(trades, minutes=1, measures=["rcov", "falls"], tickers="ABCD4")
      ticker        day  trades      rcov     falls
    0  ABCD4 2024-03-05     420  0.041485  0.020693
    """
    table, remarks = measure_table(open_source(source, settings), minutes, measures)
    warn(remarks)
    return table


def spot(source: Source, minutes: float = USUAL_MINUTES, **settings: Any) -> pd.DataFrame:
    """A row for each `ticker` and interval, which ends at `time`, from 30 days or more.

    `pattern` is that time of day's volatility over the day's, `spot` the deviation of the
    interval's `return`, and `jump` says that the return is too large for it. The pattern is taken
    from all the days, later ones too.
    """
    opened, remarks, parts = open_source(source, settings), WarningLog(), []
    kind, days = opened.kind_and_days()
    if kind == "daily":
        raise InputError(f"{opened.name}: holds daily prices, and this needs trades or bars")
    for ticker, rows in day_rows(days, checked_minutes(minutes), ["jumps"], remarks).groupby(
        "ticker"
    ):
        try:
            parts.append(with_times(spot_table(rows)).assign(ticker=ticker))
        except NotEstimable as reason:
            remarks.add(ticker, str(reason))
    if not parts:
        raise InputError(f"{opened.name}: {'; '.join(opened.remarks(remarks))}")
    warn(opened.remarks(remarks))
    return pd.concat(parts, ignore_index=True)[["ticker", *parts[0].columns[:-1]]]


def measure_table(
    opened: Opened, minutes: float, measures: str | Sequence[str] | None
) -> tuple[pd.DataFrame, list[str]]:
    """The table, and what deserves a warning."""
    minutes, named, remarks = checked_minutes(minutes), _named(measures), WarningLog()
    kind, days = opened.kind_and_days()
    usual = RANGE_MEASURES if kind == "daily" else PAPER_MEASURES
    names = named or suited(MEASURES if measures else usual, kind)
    if kind == "daily" and (lacking := [name for name in names if not suited([name], kind)]):
        raise InputError(
            f"{opened.name}: holds daily prices, and {', '.join(lacking)} needs trades or bars"
        )
    table = day_rows(days, minutes, names, remarks)
    if len(table) and any(MEASURES[name].takes in ("days", "slots") for name in names):
        links, series = opened.links(), table.groupby("ticker")
        table = pd.concat(with_neighbours(rows, names, links, remarks) for _, rows in series)
    measured = set(zip(table.ticker, table.day, strict=True))
    empty = sorted({count[1:3] for count in opened.ingestion.counts if count[1]} - measured)
    cause = f"no {kind} in the session; see --open and --file-timezone"
    cause = "has no valid price" if kind == "daily" else cause
    for ticker, when in empty:
        remarks.add(f"{ticker} {when}", cause)
    columns = ["ticker", "day", "rows", *names]
    blanks = pd.DataFrame([[*key, 0, *[np.nan] * len(names)] for key in empty], columns=columns)
    table = pd.concat([part for part in (table.reindex(columns=columns), blanks) if len(part)])
    table = table.drop(columns="rows") if kind == "daily" else table.rename(columns={"rows": kind})
    table = table.astype({"day": "datetime64[us]"})
    return table.sort_values(["ticker", "day"], ignore_index=True), opened.remarks(remarks)


def checked_minutes(minutes: float) -> float:
    if not (isinstance(minutes, int | float | np.number) and 0.001 <= minutes <= 1440):
        raise InputError(f"minutes: {minutes!r} is not between 0.001 and 1440")
    return minutes


def _named(measures: str | Sequence[str] | None) -> list[str]:
    """Empty if the choice is left to the kind of data."""
    words = re.split(r"[,\s]+", measures if isinstance(measures, str) else ",".join(measures or ()))
    names = list(dict.fromkeys(word.lower() for word in words if word))
    for name in names if names != ["all"] else ():
        if name not in MEASURES:
            raise InputError(f"measures: {name!r} is not known; {nearest(name, MEASURES)}")
    return names if names != ["all"] else []
