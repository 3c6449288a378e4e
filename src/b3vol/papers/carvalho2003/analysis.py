"""Each ticker's daily series, their properties, and the models' variances."""

from functools import partial

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.papers.carvalho2003.forecasts import backtests, evaluate
from b3vol.papers.carvalho2003.properties import properties
from b3vol.papers.carvalho2003.rolling_forecasts import rolling_forecasts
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
        **properties(daily, study, warnings),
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
