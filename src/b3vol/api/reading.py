"""`b3vol.read`."""

from typing import Any

import numpy as np
import pandas as pd

from b3vol.api.sources import Source, open_source, warn
from b3vol.errors import InputError


def read(source: Source, **settings: Any) -> pd.DataFrame:
    """The rows that pass the readers' checks, by ticker and time.

    `source` is a path, a pattern, a folder, a list of those, or a DataFrame. The settings are a
    dataset's keys, such as `tickers`, `hours` and `columns`.

    Trades have `ticker`, `time`, `price` and `quantity`; bars have `open`, `high`, `low` and
    `close`, and `time` is their start. Times are the market's wall clock. Raises `InputError` for
    what cannot be read safely, and gives a `DataWarning` for rows that were dropped.

    >>> times = pd.to_datetime(["2024-03-05 13:00:07", "2024-03-05 13:00:09"], utc=True)
    >>> read(pd.DataFrame({"Preço": [30.02, 30.01]}, index=times), tickers="ABCD4")
      ticker                time  price  quantity
    0  ABCD4 2024-03-05 10:00:07  30.02       1.0
    1  ABCD4 2024-03-05 10:00:09  30.01       1.0
    """
    opened = open_source(source, settings)
    days = list(opened.days())
    if not days:
        raise InputError(f"{opened.name}: {'; '.join(opened.ingestion.remarks())}")
    warn(opened.ingestion.remarks())
    sizes = [len(day) for day in days]
    columns = {name: np.concatenate([day[name] for day in days]) for name in days[0].columns}
    midnights = np.repeat(np.array([day.day for day in days], "datetime64[us]"), sizes)
    clock = np.rint(columns.pop("seconds") * 1e6).astype("timedelta64[us]")
    columns.pop("length", None)
    tickers = pd.array([day.ticker for day in days], dtype="str").repeat(sizes)
    return pd.DataFrame({"ticker": tickers, "time": midnights + clock, **columns})
