"""The daily history of each series that a forecast is fitted to, and the forecast's rows."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.errors import InputError
from b3vol.forecasting.catalog import DAILY_MODEL, INTRADAY_MODEL, RETURN_MODELS
from b3vol.forecasting.risk_forecast import RiskMethod, forecast_risk
from b3vol.settings.forecasting import Forecasting
from b3vol.stages.daily_table import with_neighbours
from b3vol.stages.forecast_inputs import INPUTS
from b3vol.stages.overnight import Links, chained

FORECAST_COLUMNS = [
    *("ticker", "horizon", "origin", "model", "variance", "volatility"),
    *("level", "value_at_risk", "expected_shortfall"),
]
_EARLY_END_SECONDS = 3600


def history_measures(kind: str) -> list[str]:
    return ["close_to_close"] if kind == "daily" else [*INPUTS, "overnight", "close_to_close"]


def method_for(kind: str, asked: Forecasting, label: str) -> RiskMethod:
    model = asked.model or (DAILY_MODEL if kind == "daily" else INTRADAY_MODEL)
    if kind == "daily" and model not in RETURN_MODELS:
        raise InputError(
            f"{label}: holds daily prices, and {model} needs trades or bars. "
            f"Choose from: {', '.join(RETURN_MODELS)}"
        )
    return RiskMethod(
        model, kind != "daily", asked.horizons, asked.level, asked.tails, asked.window
    )


def histories(
    rows: pd.DataFrame, names: Sequence[str], links: Links, warnings: WarningLog
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each series with its days, after joining a future's contracts into one series."""
    for ticker, days in chained(rows, warnings).groupby("ticker"):
        yield ticker, with_neighbours(days, names, links, warnings)


def whole_days(days: pd.DataFrame) -> pd.DataFrame:
    """Drop a last day that was saved before its close, as its variance would be too low."""
    early = days.unseen.iloc[-1] > max(_EARLY_END_SECONDS, days.unseen.quantile(0.9))
    return days[:-1] if early else days


def forecast_rows(
    days: pd.DataFrame, method: RiskMethod, links: Links, warnings: WarningLog
) -> pd.DataFrame:
    found = forecast_risk(whole_days(days), method)
    ticker, last = days.ticker.iloc[0], days.day.iloc[-1]
    if found.origin[0] != last:
        cause = f"ends early or cannot be used, so the forecast is from {found.origin[0]}"
        warnings.add(f"{ticker} {last}", cause)
    if found.replaced.any():
        warnings.add(ticker, "the model's forecast was wild, and the latest variance stands in")
    if found.bounds[0]:
        warnings.add(ticker, f"the fit ended on a bound: {found.bounds[0]}")
    volatility = np.sqrt(found.variance / found.horizon * links.days_a_year)
    found = found.assign(ticker=ticker, model=method.model, volatility=volatility)
    return found.assign(level=method.level)[FORECAST_COLUMNS]
