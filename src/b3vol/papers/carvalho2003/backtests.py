"""Formal tests of the out-of-sample intervals, and a loss that suits variances."""

import numpy as np
import pandas as pd

from b3vol.inference.backtests import backtest
from b3vol.inference.forecasts import qlike
from b3vol.papers.carvalho2003.settings import Settings

_NOT_MODELS = ["day", "return", "proxy", "sample", "mean"]


def backtests(forecasts: pd.DataFrame, study: Settings) -> pd.DataFrame:
    days = forecasts[forecasts["sample"] == "out"]
    surprises = days["return"] - days["mean"]
    return pd.DataFrame(
        {
            "model": model,
            "days": len(days),
            **backtest(surprises, days[model], 1 - study.confidence, two_sided=True),
            "qlike": qlike(days.proxy, days[model]).mean() if len(days) else np.nan,
        }
        for model in days.columns.drop(_NOT_MODELS)
    )
