"""A day's return and realized measures, from its bars, all from the open to the close."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.estimators.realized import bipower, medrv, minrv, quarticity, rcov

COLUMNS = ["day", "return", "rcov", "bipower", "medrv", "minrv", "quarticity"]
_FEWEST_BARS = 3


def daily_row(bars: Day) -> dict[str, object] | None:
    """None for a day with too few bars, or whose price never moves."""
    traded = ~np.isnan(bars["close"])
    returns = np.diff(np.log(np.append(bars["open"][traded][:1], bars["close"][traded])))
    if len(returns) < _FEWEST_BARS or not returns.any():
        return None
    values = (f(returns) for f in (np.sum, rcov, bipower, medrv, minrv, quarticity))
    return dict(zip(COLUMNS, (str(bars.day), *values), strict=True))


def daily_frame(rows: Iterable[Mapping[str, object] | None]) -> pd.DataFrame:
    frame = pd.DataFrame(list(filter(None, rows)), columns=COLUMNS)
    return frame.astype({"day": str, **dict.fromkeys(COLUMNS[1:], float)})
