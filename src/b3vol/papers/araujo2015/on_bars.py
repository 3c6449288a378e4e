"""The paper's question of bars: the realized variance with and without the clock's edges."""

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.data.variants import UNTREATED, VARIANTS
from b3vol.papers.araujo2015.settings import Settings
from b3vol.stages.day_variants import variant_session
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.measures import price_path
from b3vol.stages.regular_bars import regular_bars

UNTREATED_VARIANTS = VARIANTS[:4]
_MINUTES_FROM_TRADES = 5
_COLUMNS = ["ticker", "day", "variant", "returns", "value"]


def run(inputs: Inputs, study: Settings) -> Frames:
    rows = [
        (day.ticker, str(day.day), variant, *_variance(day, variant, study.edge_minutes))
        for day in map(_as_bars, inputs.days("clean"))
        for variant in UNTREATED_VARIANTS
    ]
    return {"measures": pd.DataFrame(rows, columns=_COLUMNS)}


def _as_bars(day: Day) -> Day:
    return (
        day if day.kind == "bars" else regular_bars(day, _MINUTES_FROM_TRADES, UNTREATED, "last", 0)
    )


def _variance(day: Day, variant: str, edge_minutes: float) -> tuple[int, float]:
    """A bar that reaches into a dropped edge is dropped whole."""
    opens, closes = variant_session(day, variant, edge_minutes)
    kept = np.ones(len(day), bool)
    if opens > day.open:
        kept &= day["seconds"] >= opens
    if closes < day.close:
        kept &= day["seconds"] + day["length"] <= closes
    returns = np.diff(np.log(price_path(day.where(kept))[1]))
    return len(returns), float(returns @ returns) or np.nan
