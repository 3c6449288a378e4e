"""The tables that we add to the paper's: its findings with intervals, and on subsamples."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.inference.describe import moments, pooled_shape
from b3vol.inference.memory import net_memory
from b3vol.inference.normality import normality
from b3vol.models.long_memory import local_whittle, qu_test
from b3vol.papers.carvalho2003.coverage import POOLED, misses_by_sample, rate, tickers_above
from b3vol.papers.carvalho2003.series import four_series
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.claims import crash_samples
from b3vol.report.exhibits import Exhibits
from b3vol.stages.frames import Results

_PERIODS = (
    "The first days are as many as the paper's exercise takes, {paper_days}. The longer crash ends "
    "on {long_crash_end}. A period that leaves out no day is not shown."
)
_SHAPE = (
    "Moments are averages over the tickers, with 95% intervals; kurtosis is in excess. The tests' "
    "level is {significance:g}."
)
_BANDWIDTH = (
    "Local Whittle's d from the first n to the power of the bandwidth frequencies. The last column "
    "counts the tickers for which Qu's test rejects, at 5%, that one d fits them all."
)
_NET = (
    "The d that the tickers share, with a 95% interval, beside a first-order autoregression and "
    "level shifts. With noise as well, the test seldom finds even true long memory."
)
_COVERAGE = (
    "Per cent of returns outside the {confidence:.0%} interval, with a 95% interval; too many "
    "counts the tickers above the nominal rate. Repeated: the out-of-sample exercise done again "
    "every {forecast_days} days, each time fitted to the last {fit_days}."
)
_BANDWIDTHS = (0.5, 0.6, 0.7, 0.8)
_POWERS: dict[str, Literal[3, 4]] = {"skewness": 3, "kurtosis": 4}
_VARIANCES = ("realized", "garch", "tarch", "egarch", "ewma")


def add_robustness_tables(exhibits: Exhibits, results: Results, study: Settings) -> None:
    daily, forecasts = results["daily"], results["forecasts"]
    exhibits.facts["paper_days"] = study.fit_days + study.forecast_days
    formats = {"*": ".2f", "bandwidth": ".1f"}
    by_period = _periods(daily.assign(**four_series(daily)), study)
    shapes = pd.DataFrame(
        {"series": name, "period": period, **_shape(rows, name, study.significance)}
        for name in ("standardised", "log_volatility")
        for period, rows in by_period.items()
    )
    exhibits.add_table("normality", shapes, formats, _SHAPE, _PERIODS)
    exhibits.add_table("bandwidths", _memory_by_bandwidth(by_period), formats, _BANDWIDTH, _PERIODS)
    exhibits.add_table("net_memory", _net_memory_by_period(daily, study), formats, _NET)
    exhibits.add_table("coverage", _coverage(results, study), formats, _COVERAGE)
    kurtosis = _log_variance_kurtosis(forecasts[forecasts["sample"] == "in"], study)
    exhibits.add_table("log_variances", kurtosis, formats, "Kurtosis is not in excess.")


def _coverage(results: Results, study: Settings) -> pd.DataFrame:
    table = []
    for sample, outcomes in misses_by_sample(results, study.confidence).items():
        # In sample nothing is forecast, so there is nothing to correct.
        models = [model for model in POOLED if (sample, model) != ("in", "realized_corrected")]
        for period, rows in crash_samples(outcomes, study.crash).items():
            for model in models:
                share = rate(model, rows)
                limits = share.estimate, share.lower, share.upper
                many = tickers_above(model, rows, 100 * (1 - study.confidence))
                table.append((sample, period, model, share.days, *limits, many))
    columns = ["sample", "period", "model", "days", "outside", "lower", "upper", "too_many"]
    return pd.DataFrame(table, columns=columns)


def _shape(rows: pd.DataFrame, name: str, level: float) -> dict[str, float]:
    tests = _by_ticker(rows, name, normality)
    found = {
        "days": rows.day.nunique(),
        "tickers": len(tests),
        "pass_lilliefors": sum(test["lilliefors_p"] >= level for test in tests),
        "pass_jarque_bera": sum(test["p_value"] >= level for test in tests),
        "deviation": rows.groupby("ticker")[name].std().mean(),
    }
    for moment, power in _POWERS.items():
        effect = pooled_shape(rows[name], rows.day, rows.ticker, power)
        found[moment] = effect.estimate
        found |= {f"{moment}_lower": effect.lower, f"{moment}_upper": effect.upper}
    return found


def _memory_by_bandwidth(by_period: dict[str, pd.DataFrame]) -> pd.DataFrame:
    table = []
    for period, rows in by_period.items():
        for bandwidth in _BANDWIDTHS:
            orders, tests = (
                _by_ticker(rows, "log_volatility", partial(function, exponent=bandwidth))
                for function in (local_whittle, qu_test)
            )
            d = pd.Series(orders, dtype=float)
            rejects = sum(rejected for _, rejected in tests)
            table.append((period, bandwidth, len(d), d.mean(), d.min(), d.max(), rejects))
    columns = ["period", "bandwidth", "tickers", "mean", "minimum", "maximum", "qu_rejects"]
    return pd.DataFrame(table, columns=columns)


def _net_memory_by_period(daily: pd.DataFrame, study: Settings) -> pd.DataFrame:
    table = []
    for period, rows in crash_samples(daily, study.crash).items():
        logs = np.log(rows.pivot(index="day", columns="ticker", values="realized"))
        for noise in (False, True):
            d = net_memory(logs, noise)
            table.append((period, noise, d.days, d.estimate, d.lower, d.upper))
    return pd.DataFrame(table, columns=["period", "noise", "days", "estimate", "lower", "upper"])


def _log_variance_kurtosis(forecasts: pd.DataFrame, study: Settings) -> pd.DataFrame:
    table = [
        (period, ticker, *(moments(np.log(days[model]))["kurtosis"] for model in _VARIANCES))
        for period, rows in crash_samples(forecasts, study.crash).items()
        for ticker, days in rows.groupby("ticker", sort=False)
    ]
    return pd.DataFrame(table, columns=["period", "ticker", *_VARIANCES])


def _by_ticker(rows: pd.DataFrame, name: str, function: Callable[[Floats], Any]) -> list[Any]:
    """Apply `function` to each ticker's series. One that fails has been warned about already."""
    found = []
    for _, values in rows.groupby("ticker")[name]:
        with suppress(NotEstimable):
            found.append(function(values.to_numpy()))
    return found


def _periods(rows: pd.DataFrame, study: Settings) -> dict[str, pd.DataFrame]:
    """All days, and each subsample that differs. The first days are as many as the paper has."""
    longer = study.crash.model_copy(update={"end": max(study.long_crash_end, study.crash.end)})
    others = {
        "without a longer crash": rows[~longer.covers(rows.day)],
        "first days": rows.groupby("ticker").head(study.fit_days + study.forecast_days),
    }
    shorter = {name: kept for name, kept in others.items() if 0 < len(kept) < len(rows)}
    return crash_samples(rows, study.crash) | shorter
