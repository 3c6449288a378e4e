"""Each ticker's daily table, intraday pattern, forecast and backtest."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import INTRADAY
from b3vol.errors import NotEstimable
from b3vol.estimators.catalog import MEASURES
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.stages.daily_table import day_rows, suited
from b3vol.stages.frames import Frames, Inputs, join_frames
from b3vol.stages.histories import backtest_rows, forecast_rows, histories, method_for
from b3vol.stages.intraday import spot_table, with_times
from b3vol.stages.overnight import Links
from b3vol.studies.risk.settings import Settings
from b3vol.studies.risk.terms import model_terms

PAST_COLUMNS = [
    *("ticker", "origin", "horizon", "variance", "value_at_risk", "expected_shortfall"),
    *("loss", "realized", "note"),
]


def run(inputs: Inputs, study: Settings) -> Frames:
    kind = next(inputs.days("clean")).kind
    warnings = WarningLog()
    links = Links(inputs.calendar, inputs.actions)
    names = suited(MEASURES, kind)
    method = method_for(kind, study, "the study of risk")
    rows = day_rows(inputs.days_by_ticker("clean"), study.minutes, names, warnings, shown=["rcov"])
    parts = []
    for _, days in histories(rows, names, links, warnings):
        shown = days[["ticker", "day", "contract", "close", *names]]
        parts.append({"daily": shown, **_outlooks(days, method, links, study, warnings)})
        if kind in INTRADAY:
            with suppress(NotEstimable):
                parts.append(_within_the_day(days[~days.filled]))
    year = pd.DataFrame({"days": [links.days_a_year]})
    return join_frames([*parts, {"problems": problems_table(warnings), "year": year}])


def _outlooks(
    days: pd.DataFrame, method: RiskMethod, links: Links, study: Settings, warnings: WarningLog
) -> Frames:
    """The `forecast` from the last day and the `past` ones, as far as the days allow."""
    ticker = days.ticker.iloc[0]
    frames = {}
    try:
        # Other jobs have the other tickers, so the exhibits note a ticker that ends before them.
        frames["forecast"] = forecast_rows(days, method, links, as_of=days.day.iloc[-1])
        frames["terms"] = model_terms(
            days, replace(method, model=frames["forecast"].model[0]), links
        )
        frames["past"] = backtest_rows(days, method, links, study.refit_days)[PAST_COLUMNS]
    except NotEstimable as reason:
        warnings.add(ticker, f"no {'backtest' if frames else 'forecast'}: {reason}", kind=ticker)
    return frames


def problems_table(warnings: WarningLog) -> pd.DataFrame:
    rows = [line.split(": ", 1) for line in warnings.lines()]
    return pd.DataFrame(rows, columns=["where", "problem"], dtype=str)


def _within_the_day(days: pd.DataFrame) -> Frames:
    """The jumps, and the intraday pattern of the last day that has the usual length."""
    spot = spot_table(days)
    ticker = days.ticker.iloc[0]
    lengths = spot.groupby("day").seconds.transform("size")
    usual = spot[spot.day == spot.day[lengths == lengths.mode()[0]].iloc[-1]]
    jumps = with_times(spot[spot.jump]).assign(ticker=ticker)
    jumps["deviations"] = jumps["return"].abs() / jumps.spot
    return {
        "pattern": usual[["seconds", "pattern"]].assign(ticker=ticker),
        "jumps": jumps[["ticker", "time", "return", "deviations"]],
    }
