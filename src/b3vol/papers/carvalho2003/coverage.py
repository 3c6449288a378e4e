"""How often returns fall outside their intervals, pooled over the tickers."""

import numpy as np
import pandas as pd

from b3vol.inference.effects import Effect, pooled_mean
from b3vol.inference.forecasts import half_width
from b3vol.stages.frames import Results

# The models whose misses are pooled.
POOLED = ("realized", "realized_corrected", "garch")


def misses_by_sample(results: Results, confidence: float) -> dict[str, pd.DataFrame]:
    """By sample and model, 100 where the return is outside and 0 inside; NaN if the fit failed."""
    single = results["forecasts"]
    samples = {name: single[single["sample"] == name] for name in ("in", "out")}
    misses = {}
    for name, forecasts in {**samples, "repeated": results["repeated"]}.items():
        surprises = (forecasts["return"] - forecasts["mean"]).abs()
        rows = forecasts[["ticker", "day"]].copy()
        for model in POOLED:
            outside = surprises > half_width(forecasts[model], confidence)
            rows[model] = (100.0 * outside).where(forecasts[model].notna())
        misses[name] = rows.assign(excess=rows.realized - rows.garch)
    return misses


def rate(column: str, rows: pd.DataFrame) -> Effect:
    """The mean of a column. With no misses it has no interval, since zero width looks certain."""
    effect = pooled_mean(rows[column], rows.day)
    return effect if effect.lower < effect.upper else Effect(effect.estimate, days=effect.days)


def tickers_above(column: str, rows: pd.DataFrame, limit: float) -> int:
    """How many tickers have a mean of this column above the limit."""
    return int((np.round(rows.groupby("ticker")[column].mean() - limit, 9) > 0).sum())
