"""The page of the study of risk."""

from typing import Any

import numpy as np
import pandas as pd

from b3vol.forecasting import notes
from b3vol.report.exhibits import Exhibits, Outlook
from b3vol.stages.frames import Results
from b3vol.stages.histories import FORECAST_COLUMNS
from b3vol.studies.risk import figures
from b3vol.studies.risk.backtest import backtest_table, outcomes, portfolio_claim, risk_claims
from b3vol.studies.risk.settings import PORTFOLIO, Settings
from b3vol.studies.risk.terms import TERM_COLUMNS
from b3vol.studies.risk.univariate import PAST_COLUMNS

_FORECAST = (
    "From close to close, after the origin. Volatility is annualised. Value at risk is the loss "
    "that is not exceeded with probability {level:.1%}, and expected shortfall the mean loss "
    "beyond it."
)
_BACKTEST = (
    "Exceeded: per cent of losses beyond the value at risk, which should be {stated:.3g}. Kupiec "
    "tests that rate, and Christoffersen whether they come in runs. Both ratios should be 1."
)
_LARGEST_JUMPS = 5
_TOO_LITTLE = "This needs more days, more tickers or finer data."


def build(results: Results, study: Settings, label: str) -> Exhibits:
    daily = results["daily"]
    if (daily.contract == daily.ticker).all():
        daily = daily.drop(columns="contract")
    exhibits = Exhibits.of(study, label, daily)
    exhibits.add_series("daily", daily)
    exhibits.add_series("daily.parquet", daily.astype({"day": "datetime64[us]"}))
    daily = daily.assign(shown=100 * _volatility(daily, results["year"].days.iloc[0]))
    _add_volatility(exhibits, daily, results)
    _add_forecasts(exhibits, daily, results, study)
    _add_multivariate(exhibits, results, study)
    exhibits.add_table("problems", results["problems"], {})
    return exhibits


def _volatility(daily: pd.DataFrame, days_a_year: float) -> pd.Series:
    """The whole day's annualised volatility, from the finest data that each ticker has."""
    if "rcov" in daily:
        return daily.whole_day_volatility.fillna(daily.volatility)
    squares = (daily.close_to_close**2).groupby(daily.ticker)
    of_closes = squares.transform(lambda own: own.rolling(22, min_periods=5).mean())
    of_closes = np.sqrt(days_a_year * of_closes)
    return daily.get("yang_zhang_volatility", of_closes).fillna(of_closes)


def _add_volatility(exhibits: Exhibits, daily: pd.DataFrame, results: Results) -> None:
    summary = daily.groupby("ticker").agg(
        days=("day", "size"),
        first_day=("day", "min"),
        last_day=("day", "max"),
        latest=("shown", "last"),
        median=("shown", "median"),
        highest=("shown", "max"),
    )
    if "jump" in daily:
        sums = daily.assign(night=daily.overnight**2).groupby("ticker")
        sums = sums[["night", "whole_day", "jump", "rcov"]].sum(min_count=1)
        summary["overnight_share"] = 100 * sums.night / sums.whole_day
        summary["jump_share"] = 100 * sums.jump / sums.rcov
    note = "Annualised volatility of the whole day, and shares of the variance, in per cent."
    _table(exhibits, "volatility", summary.reset_index(), {"*": ".1f"}, note)
    _plot(exhibits, "volatility", daily.dropna(subset="shown"), figures.draw_volatility)
    jumps = results.get("jumps", ["time", "return", "deviations"])
    exhibits.add_series("jumps", jumps)
    largest = jumps.sort_values("deviations").groupby("ticker").tail(_LARGEST_JUMPS)
    largest = largest.sort_values(["ticker", "time"]).astype({"time": str})
    exhibits.add_table("largest_jumps", largest, {"return": ".2%", "deviations": ".1f"})
    pattern = results.get("pattern", ["seconds", "pattern"])
    exhibits.add_series("pattern", pattern[["ticker", "seconds", "pattern"]])
    _plot(exhibits, "pattern", pattern, figures.draw_pattern, height=3.2)


def _add_forecasts(
    exhibits: Exhibits, daily: pd.DataFrame, results: Results, study: Settings
) -> None:
    past = results.get("past", PAST_COLUMNS[1:]).astype(dict.fromkeys(PAST_COLUMNS[3:-1], float))
    forecast = results.get("forecast", FORECAST_COLUMNS[1:]).astype({"volatility": float})
    forecast["note"] = _with_endings(forecast, daily.groupby("ticker").day.max())
    ratios = np.sqrt(past.realized / past.variance).groupby([past.ticker, past.horizon])
    limits = {"low": ratios.quantile(0.1), "high": ratios.quantile(0.9)}
    keys = pd.MultiIndex.from_frame(forecast[["ticker", "horizon"]])
    for place, (name, limit) in enumerate(limits.items(), 6):
        forecast.insert(place, name, forecast.volatility * limit.reindex(keys).to_numpy())
    formats = {"*": ".1%", "variance": ".6f", "value_at_risk": ".2%", "expected_shortfall": ".2%"}
    _table(exhibits, "forecast", forecast, formats | {"low": "", "high": ""}, _FORECAST)
    terms = results.get("terms", TERM_COLUMNS[1:])
    exhibits.add_table("model", terms, {"weight": ".0%"})
    exhibits.facts["last_day"] = forecast.origin.max() if len(forecast) else daily.day.max()
    past_days = past[past.horizon == 1]
    past_days = past_days.assign(volatility=np.sqrt(past_days.variance * results["year"].days[0]))
    exhibits.outlooks = _outlooks(daily, forecast, past_days, terms, results["problems"], study)
    own = forecast[forecast.ticker != PORTFOLIO]
    _plot(exhibits, "forecast", own, figures.draw_forecast, daily)
    rows = outcomes(past)
    exhibits.facts["stated"] = 100 * (1 - study.level)
    _table(exhibits, "backtest", backtest_table(rows, study.level), {"*": ".2f"}, _BACKTEST)
    _plot(exhibits, "backtest", rows[rows.horizon == 1], figures.draw_backtest)
    exhibits.add_series("past_forecasts", past)
    if (rows.ticker != PORTFOLIO).any():
        exhibits.claims += risk_claims(rows, study)


def _outlooks(
    daily: pd.DataFrame,
    forecast: pd.DataFrame,
    past: pd.DataFrame,
    terms: pd.DataFrame,
    problems: pd.DataFrame,
    study: Settings,
) -> list[Outlook]:
    """The portfolio's, if it has a forecast, and then each ticker's."""
    frames = daily, forecast.sort_values("horizon"), past, terms
    groups = [dict(iter(frame.groupby("ticker"))) for frame in frames]
    refusals = problems[problems.problem.str.startswith("no forecast")].set_index("where").problem
    found = []
    for ticker in [PORTFOLIO] * (PORTFOLIO in groups[1]) + list(groups[0]):
        days, ahead, earlier, own_terms = (
            group.get(ticker, frame[:0]) for group, frame in zip(groups, frames, strict=True)
        )
        measured = days.set_index("day").shown / 100
        about = "equal weights" if ticker == PORTFOLIO and not study.weights else ""
        problem = refusals.get(ticker, "").removeprefix("no forecast: ")
        found.append(Outlook(ticker, ahead, earlier, measured, own_terms, about, problem))
    return found


def _with_endings(forecast: pd.DataFrame, last_days: pd.Series) -> notes.Notes:
    """The forecasts' notes, with one more for a ticker that ends before the others."""
    last = forecast.ticker.map(last_days).fillna(last_days.max()).to_numpy(object)
    ended = notes.on_idle_days(last, np.full(len(last), last_days.max(), object))
    return notes.joined(forecast.note.to_numpy(object), ended)


def _add_multivariate(exhibits: Exhibits, results: Results, study: Settings) -> None:
    betas = results.get("betas", ["day", "market", "correlation", "beta"])
    covariances = results.get("covariances", ["row", "column", "covariance", "correlation", "note"])
    exhibits.add_series("betas", betas)
    exhibits.add_series("covariances", covariances.drop(columns="ticker", errors="ignore"))
    summary = betas.groupby(["ticker", "market"]).agg(
        latest_beta=("beta", "last"),
        mean_beta=("beta", "mean"),
        latest_correlation=("correlation", "last"),
        mean_correlation=("correlation", "mean"),
        last_day=("day", "max"),
    )
    note = "From close to close. Past days' weights decay by {smoothing:g} a day."
    _table(exhibits, "betas", summary.reset_index(), {"*": ".2f"}, note)
    means = results.get("mean_correlation", [])
    _plot(exhibits, "betas", betas, figures.draw_betas, means, height=4.6)
    holdings = results.get("holdings", ["weight", "share_of_risk", "least_variance_weight", "note"])
    exhibits.add_table("holdings", holdings, {"*": ".1%"})
    trials = results.get("trials", [])
    days_a_year = results["year"].days.iloc[0]
    _plot(exhibits, "portfolios", trials, figures.draw_portfolios, days_a_year, height=3)
    if len(trials):
        exhibits.claims.append(portfolio_claim(trials, study))


def _table(exhibits: Exhibits, name: str, rows: pd.DataFrame, formats: Any, note: str) -> None:
    """Add a table, and its note only if there are rows for the note to explain."""
    exhibits.add_table(name, rows, formats, *([note] if len(rows) else []))


def _plot(
    exhibits: Exhibits, name: str, rows: pd.DataFrame, draw: Any, *data: Any, height: float = 0
) -> None:
    """Add a figure, by default high enough for a panel for each ticker."""
    height = height or figures.height(rows)
    exhibits.add_plot(name, draw, rows, *data, height=height, if_empty=_TOO_LITTLE)
