"""`b3vol.read`."""

from typing import Any, Literal, get_args, get_origin

import numpy as np
import pandas as pd

from b3vol.api.docstrings import documented
from b3vol.api.sources import Opened, Source, open_source
from b3vol.data.days import INTRADAY, READY_MADE
from b3vol.settings.dataset import Source as Settings


def _meaning(setting: str) -> str:
    field = Settings.model_fields[setting]
    for part in get_args(field.annotation):
        if get_origin(part) is Literal:
            return f"{field.description} Choices: {', '.join(map(repr, get_args(part)))}."
    return str(field.description)


@documented({setting: _meaning(setting) for setting in Settings.model_fields})
def read(source: Source, **settings: Any) -> pd.DataFrame:
    """Read the rows that pass the checks, sorted by ticker and time.

    Parameters
    ----------
    {source}
    **settings
        A period of `hours` is like ``{"open": "10:00", "close": "17:00"}``.

        {choices}

    Returns
    -------
    DataFrame
        `ticker`, and `time` on the market's wall clock. Trades have `price` and
        `quantity`. Bars and daily prices have `open`, `high`, `low` and `close`, and a
        bar's `time` is its start. Prices are in the source's units. Returns come as
        `close_to_close`, in logs, and realized variances as `rcov`, daily; both in decimals.

    {errors}

    Examples
    --------
    >>> times = pd.to_datetime(["2024-03-05 13:00:07", "2024-03-05 13:00:09"], utc=True)
    >>> read(pd.DataFrame({"Preço": [30.02, 30.01]}, index=times), tickers="ABCD4")
      ticker                time  price  quantity
    0  ABCD4 2024-03-05 10:00:07  30.02       1.0
    1  ABCD4 2024-03-05 10:00:09  30.01       1.0
    """
    opened = open_source(source, settings, read)
    table = _intraday(opened) if opened.kind in INTRADAY else _daily(opened)
    opened.ingestion.warnings().emit()
    return table


def _intraday(opened: Opened) -> pd.DataFrame:
    days = list(opened.days())
    if not days:
        opened.finish(has_result=False)
    sizes = [len(day) for day in days]
    columns = {name: np.concatenate([day[name] for day in days]) for name in days[0].columns}
    midnights = np.repeat(np.array([day.day for day in days], "datetime64[us]"), sizes)
    clock = np.rint(columns.pop("seconds") * 1e6).astype("timedelta64[us]")
    columns.pop("length", None)
    tickers = pd.array([day.ticker for day in days], dtype="str").repeat(sizes)
    return pd.DataFrame({"ticker": tickers, "time": midnights + clock, **columns})


def _daily(opened: Opened) -> pd.DataFrame:
    rows = opened.daily_rows()
    columns = rows.columns
    if rows.kind in READY_MADE:
        columns = {name: values for name, values in columns.items() if np.isfinite(values).any()}
    tickers = pd.array(rows.tickers, dtype="str").take(rows.codes)
    return pd.DataFrame({"ticker": tickers, "time": rows.dates.astype("datetime64[us]"), **columns})
