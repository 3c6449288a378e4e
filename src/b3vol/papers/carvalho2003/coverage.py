"""How often returns fall outside their intervals, pooled over the tickers."""

import numpy as np
import pandas as pd

from b3vol.inference.effects import Effect, pooled_mean
from b3vol.inference.forecasts import half_width

MODELS = ("realized", "realized_corrected", "garch")


def misses(forecasts: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """By model, 100 where the return is outside and 0 inside; NaN if the fit failed."""
    surprises = (forecasts["return"] - forecasts["mean"]).abs()
    outside = {
        model: (100.0 * (surprises > half_width(forecasts[model], confidence))).where(
            forecasts[model].notna()
        )
        for model in MODELS
    }
    rows = forecasts[["ticker", "day"]].assign(**outside)
    return rows.assign(excess=rows.realized - rows.garch)


def rate(column: str, rows: pd.DataFrame) -> Effect:
    """No miss at all gives an interval of no width, which would pass for certainty."""
    effect = pooled_mean(rows[column], rows.day)
    return effect if effect.lower < effect.upper else Effect(effect.estimate, days=effect.days)


def tickers_above(column: str, rows: pd.DataFrame, limit: float) -> int:
    return int((np.round(rows.groupby("ticker")[column].mean() - limit, 9) > 0).sum())
