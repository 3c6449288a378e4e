"""Each ticker's daily series, their properties, and the models' variances."""

from functools import partial

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.papers.carvalho2003.backtests import backtests
from b3vol.papers.carvalho2003.forecasts import evaluate
from b3vol.papers.carvalho2003.properties import properties
from b3vol.papers.carvalho2003.repeated import repeated
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.per_ticker import each_ticker


def run(inputs: Inputs, study: Settings) -> Frames:
    return each_ticker(inputs, partial(analyse, study))


def analyse(study: Settings, days: list[Day], problems: WarningLog) -> Frames:
    daily = pd.DataFrame([_daily_row(day, study.between_bars) for day in days])
    sizes = {
        "days": [len(daily)],
        "bars": [daily.bars.sum()],
        "empty_bars": [daily.empty_bars.sum()],
    }
    still = daily.realized == 0
    if still.any():
        first = daily.day[still].iloc[0]
        problems.add("data", f"left out {still.sum()} days with a constant price, from {first} on")
    daily = daily[~still].reset_index(drop=True)
    fitted = evaluate(daily, study, problems)
    return {
        "sizes": pd.DataFrame(sizes),
        "daily": daily,
        **properties(daily, study, problems),
        **fitted,
        "backtests": backtests(fitted["forecasts"], study),
        "repeated": repeated(daily, fitted["fits"], study, problems),
    }


def _daily_row(day: Day, between_bars: bool) -> dict[str, object]:
    """An empty bar repeats the last price, so it adds nothing."""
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
