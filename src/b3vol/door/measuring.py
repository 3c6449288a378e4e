"""`b3vol.measure`."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from b3vol.door.remarks import Remarks
from b3vol.door.sources import Opened, Source, open_source, warn
from b3vol.errors import InputError
from b3vol.estimators.catalog import MEASURES, PAPER_MEASURES
from b3vol.settings.base import nearest
from b3vol.stages.measures import (
    MANY_ZEROS,
    day_returns,
    finest_step,
    measure_day,
    thinness,
    zero_share,
)

USUAL_MINUTES = 5


def measure(
    source: Source,
    minutes: float = USUAL_MINUTES,
    measures: str | Sequence[str] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """A row for each `ticker` and `day`, with its count of `trades` or `bars` and each measure.

    `source` and the settings are those of `read`. Returns are `minutes` long, or as long as the
    bars. `measures` names the columns, or is "all"; the default is the realized variance and its
    robust forms. Variances are daily and in decimals. A value that a day cannot support is NaN,
    and a `DataWarning` says why.

    >>> times = pd.date_range("2024-03-05 10:00", periods=420, freq="min")
    >>> trades = pd.DataFrame({"time": times, "price": [30.0, 30.3] * 210, "quantity": 100})
    >>> measure(trades, minutes=1, measures=["rcov", "falls"], tickers="ABCD4")
      ticker        day  trades      rcov     falls
    0  ABCD4 2024-03-05     420  0.041485  0.020693
    """
    table, remarks = measure_table(open_source(source, settings), minutes, measures)
    warn(remarks)
    return table


def measure_table(
    opened: Opened, minutes: float, measures: str | Sequence[str] | None
) -> tuple[pd.DataFrame, list[str]]:
    """The table, and what deserves a warning."""
    if not 0.001 <= minutes <= 1440:
        raise InputError(f"minutes: {minutes!r} is not between 0.001 and 1440")
    named, rows, remarks = _named(measures), [], Remarks()
    for day in opened.days():
        if day.kind == "daily":
            raise InputError(f"{opened.name}: holds daily prices, and these measures need more")
        step, names = finest_step(day, minutes), named or _usual(measures, day.kind)
        returns = day_returns(day, step)
        found = measure_day(names, returns, day, too_thin=thinness(day, step))
        rows.append([day.ticker, str(day.day), len(day), *(value for value, _ in found.values())])
        where = f"{day.ticker} {day.day}"
        remarks.add_missing(where, {name: reason for name, (_, reason) in found.items()})
        if (zeros := zero_share(returns)) >= MANY_ZEROS and not found.get("rowcov", (0, "-"))[1]:
            remarks.add(where, f"{zeros:.0%} of the returns are zero, which pulls rowcov down")
        if step > minutes * 60 and minutes != USUAL_MINUTES:
            remarks.add(where, f"the returns are of {step / 60:g} minutes, like the bars")
    kind = opened.ingestion.kind
    names, measured = named or _usual(measures, kind), {tuple(row[:2]) for row in rows}
    for ticker, when in sorted({c[1:3] for c in opened.ingestion.counts if c[1]} - measured):
        rows.append([ticker, when, 0, *[float("nan")] * len(names)])
        remarks.add(f"{ticker} {when}", f"no {kind} in the session; see --open and --file-timezone")
    table = pd.DataFrame(rows, columns=["ticker", "day", kind, *names])
    table = table.astype({"day": "datetime64[us]"}).sort_values(
        ["ticker", "day"], ignore_index=True
    )
    return table, [*remarks.lines(), *opened.ingestion.remarks()]


def _named(measures: str | Sequence[str] | None) -> list[str]:
    """Empty if the choice is left to the kind of data."""
    words = re.split(r"[,\s]+", measures if isinstance(measures, str) else ",".join(measures or ()))
    names = list(dict.fromkeys(word.lower() for word in words if word))
    for name in names if names != ["all"] else ():
        if name not in MEASURES:
            raise InputError(f"measures: {name!r} is not known; {nearest(name, MEASURES)}")
    return names if names != ["all"] else []


def _usual(measures: str | Sequence[str] | None, kind: str) -> list[str]:
    names = MEASURES if measures else PAPER_MEASURES
    return [name for name in names if kind == "trades" or MEASURES[name].takes != "trades"]
