"""The daily measures that the forecasting models read, from a day's bars, open to close."""

from collections.abc import Iterable, Mapping

import pandas as pd

from b3vol.data.days import Day
from b3vol.stages.day_prices import day_returns, finest_step
from b3vol.stages.measures import measure_day

INPUTS = ["return", "rcov", "bipower", "medrv", "minrv", "quarticity", "falls", "bns"]
_FEWEST_BARS = 3


def daily_row(bars: Day) -> dict[str, object] | None:
    """Return the day's `INPUTS`, or None if it has too few bars or its price never moves."""
    returns = day_returns(bars, finest_step(bars, 0))
    if len(returns) < _FEWEST_BARS or not returns.any():
        return None
    # A jump-robust estimate is zero when no two returns in a row move, and the test finds no jump.
    found = {name: 0.0 if why else x for name, (x, why) in measure_day(INPUTS, returns).items()}
    return {"day": str(bars.day), **found}


def daily_frame(rows: Iterable[Mapping[str, object] | None]) -> pd.DataFrame:
    frame = pd.DataFrame([row for row in rows if row], columns=["day", *INPUTS])
    return frame.astype({"day": str, **dict.fromkeys(INPUTS, float)})
