"""Each day's realized variance of bars, with and without the session's first and last minutes."""

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.data.variants import UNTREATED, VARIANTS, is_treated
from b3vol.papers.araujo2015.settings import Settings
from b3vol.stages.clean import variant_session
from b3vol.stages.day_prices import price_path
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.regular_bars import regular_bars

_MINUTES_FROM_TRADES = 5
_COLUMNS = ["ticker", "day", "variant", "returns", "value"]


def run(inputs: Inputs, study: Settings) -> Frames:
    rows = [
        (day.ticker, str(day.day), variant, *_variance(day, variant, study.edge_minutes))
        for day in map(_as_bars, inputs.days("clean"))
        for variant in VARIANTS
        if not is_treated(variant)
    ]
    return {"measures": pd.DataFrame(rows, columns=_COLUMNS)}


def _as_bars(day: Day) -> Day:
    if day.kind == "bars":
        return day
    return regular_bars(day, _MINUTES_FROM_TRADES, UNTREATED, "last", 0)


def _variance(day: Day, variant: str, edge_minutes: float) -> tuple[int, float]:
    """The number of returns and their variance. A bar that reaches into an edge is dropped."""
    opens, closes = variant_session(day, variant, edge_minutes)
    kept = np.ones(len(day), bool)
    if opens > day.open:
        kept &= day["seconds"] >= opens
    if closes < day.close:
        kept &= day["seconds"] + day["length"] <= closes
    returns = np.diff(np.log(price_path(day.where(kept))[1]))
    return len(returns), float(returns @ returns) or np.nan
