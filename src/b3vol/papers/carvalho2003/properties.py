"""The distribution and the memory of returns and of realized volatility."""

import numpy as np
import pandas as pd
from statsmodels.tsa.stattools import acf

from b3vol.common.checks import checked_series
from b3vol.common.warning_log import WarningLog
from b3vol.inference.describe import moments
from b3vol.inference.memory import FEWEST_DAYS
from b3vol.inference.normality import normality
from b3vol.models.long_memory import gph, local_whittle
from b3vol.papers.carvalho2003.series import four_series
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.stages.frames import Frames


def properties(daily: pd.DataFrame, study: Settings, warnings: WarningLog) -> Frames:
    series = four_series(daily)
    rows = []
    for name, values in series.items():
        tests = dict.fromkeys(("jarque_bera", "p_value", "ks_p", "lilliefors_p"), np.nan)
        with warnings.catching(f"normality of {name}"):
            tests = normality(values)
        rows.append({"series": name, **moments(values), **tests})

    logs = series["log_volatility"]
    memory = dict.fromkeys(("gph", "whittle"), np.nan)
    with warnings.catching("long memory"):
        memory = {
            "gph": gph(logs, study.bandwidth),
            "whittle": local_whittle(logs, study.bandwidth),
        }
    # That estimate is pooled over the tickers later. Here a series too short for it is reported.
    with warnings.catching("long memory net of shifts"):
        checked_series(logs, FEWEST_DAYS)
    correlations = np.empty(0)
    with warnings.catching("autocorrelations"):
        lags = min(study.autocorrelation_lags, len(logs) - 1)
        correlations = acf(checked_series(logs, 8), nlags=lags)[1:]
    by_lag = {"lag": 1 + np.arange(len(correlations)), "autocorrelation": correlations}
    return {
        "distributions": pd.DataFrame(rows),
        "memory": pd.DataFrame([memory]),
        "autocorrelations": pd.DataFrame(by_lag),
    }
