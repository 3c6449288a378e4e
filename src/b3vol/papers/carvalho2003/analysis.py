"""Each ticker's daily series, their properties, and the models' variances."""

from functools import partial

import numpy as np
import pandas as pd
from statsmodels.tsa.stattools import acf

from b3vol.common.checks import checked_series
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.inference.describe import moments
from b3vol.inference.memory import FEWEST_DAYS
from b3vol.inference.normality import normality
from b3vol.models.long_memory import gph, local_whittle
from b3vol.papers.carvalho2003.forecasts import backtests, evaluate, rolling_forecasts
from b3vol.papers.carvalho2003.series import four_series
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.per_ticker import each_ticker


def run(inputs: Inputs, study: Settings) -> Frames:
    return each_ticker(inputs, partial(analyse, study))


def analyse(study: Settings, days: list[Day], warnings: WarningLog) -> Frames:
    daily = pd.DataFrame([_daily_row(day, study.between_bars) for day in days])
    sizes = {"days": len(daily), "bars": daily.bars.sum(), "empty_bars": daily.empty_bars.sum()}
    constant = daily.realized == 0
    if constant.any():
        first = daily.day[constant].iloc[0]
        text = f"left out {constant.sum()} days with a constant price, from {first} on"
        warnings.add("data", text)
    daily = daily[~constant].reset_index(drop=True)
    fitted = evaluate(daily, study, warnings)
    return {
        "sizes": pd.DataFrame([sizes]),
        "daily": daily,
        **_properties(daily, study, warnings),
        **fitted,
        "backtests": backtests(fitted["forecasts"], study),
        "repeated": rolling_forecasts(daily, fitted["fits"], study, warnings),
    }


def _daily_row(day: Day, between_bars: bool) -> dict[str, object]:
    """The day's return and realized variance, from the bars that traded."""
    bars = day.where(~np.isnan(day["close"]))
    opens, closes = bars["open"], bars["close"]
    if between_bars:
        opens = np.append(opens[:1], closes[:-1])
    return {
        "day": str(day.day),
        "bars": len(day),
        "empty_bars": len(day) - len(bars),
        "return": np.log(closes[-1] / opens[0]) if len(bars) else 0.0,
        "realized": np.sum(np.log(closes / opens) ** 2),
    }


def _properties(daily: pd.DataFrame, study: Settings, warnings: WarningLog) -> Frames:
    """The distribution and the memory of returns and of realized volatility."""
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
