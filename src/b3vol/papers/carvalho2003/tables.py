"""Tables 2 to 12. Table 1 lists index weights, and is not a result."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from b3vol.inference.forecasts import coverage, errors
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.exhibits import Exhibits
from b3vol.stages.frames import Results

MODELS = ("unconditional", "realized", "garch", "tarch", "egarch", "arch", "ewma", "ewma_fitted")
# A table's columns, by model.
Scores = dict[str, dict[str, Any]]
_MISSING = "A missing value has its reason in the table of problems."
_SAME_DAY = "In sample, realized variance uses the same day's prices, and the models only the past."
_FORECAST = (
    "Parameters are fitted to the first {fit_days} days and then fixed. Realized is the "
    "long-memory forecast of log variance, exponentiated without a correction, as published."
)
_PERCENT = "Per cent columns compare with realized variance."
_COVERAGE = (
    "Per cent of returns inside each limit of a {confidence:.0%} normal interval; each should be "
    "{side:.1%}. The first day is left out, as in the paper."
)
_BACKTESTS = (
    "Exceeded: per cent of returns outside the {confidence:.0%} interval. Kupiec tests that rate, "
    "and Christoffersen the rate and its independence together. QLIKE is against realized "
    "variance. The corrected forecast adds half the error variance before exponentiating."
)
_NORMALITY = (
    "KS tests against N(0, 1) without standardising; Lilliefors against any normal, with p-values "
    "from a table that ends at 0.001. Level {significance:g}."
)


def add_paper_tables(exhibits: Exhibits, results: Results, study: Settings) -> None:
    shapes, forecasts = results["distributions"], results["forecasts"]
    exhibits.facts.update(minutes=study.bars.minutes, side=(1 + study.confidence) / 2)

    def add(number: int, frame: pd.DataFrame, *notes: str, digits: str = ".6f") -> None:
        formats = {"*": digits, "jarque_bera": ".3f", "rmse_percent": ".0f", "mae_percent": ".0f"}
        if frame.isna().any(axis=None):
            notes = (*notes, _MISSING)
        exhibits.add_table(f"table_{number:02d}", frame, formats, *notes)

    def described(*names: str) -> pd.DataFrame:
        rows = pd.concat([shapes[shapes.series == name] for name in names])
        return rows.drop(columns=["ks_p", "lilliefors_p"])

    def tested(name: str) -> pd.DataFrame:
        rows = shapes[shapes.series == name]
        frame = rows[["ticker"]].copy()
        for test in ("ks", "lilliefors"):
            p_values = rows[f"{test}_p"]
            frame[f"{test}_rejects"] = p_values.astype("Float64") < study.significance
            frame[f"{test}_p"] = p_values
        return frame

    def scored(sample: str, score: Callable[[pd.DataFrame], Scores]) -> pd.DataFrame:
        rows = []
        for ticker in results["sizes"].ticker:
            days = forecasts[(forecasts.ticker == ticker) & (forecasts["sample"] == sample)]
            rows += [{"ticker": ticker, "model": name, **row} for name, row in score(days).items()]
        return pd.DataFrame(rows)

    kurtosis = "Kurtosis is not in excess."
    intervals = partial(_coverage, study.confidence)
    add(2, results["sizes"])
    add(3, described("returns", "standardised"), kurtosis)
    add(4, tested("standardised"), _NORMALITY)
    add(5, described("volatility", "log_volatility"), kurtosis)
    add(6, tested("log_volatility"), _NORMALITY)
    add(7, results["memory"], "From the first n^{bandwidth:g} frequencies.", digits=".4f")
    add(8, scored("in", _errors_against_squares), _PERCENT, _SAME_DAY)
    add(9, scored("in", _errors_against_realized))
    add(10, scored("in", intervals), _COVERAGE, _SAME_DAY, digits=".2f")
    add(11, scored("out", _errors_against_squares), _PERCENT, _FORECAST)
    add(12, scored("out", intervals), _COVERAGE, _FORECAST, digits=".2f")
    note = "The GARCH family is fitted to returns over their root mean square."
    exhibits.add_table("fits", results["fits"], {"*": ".3f"}, note)
    formats = {"*": ".3f", "exceeded": ".1f"}
    exhibits.add_table("backtests", results["backtests"], formats, _BACKTESTS)
    exhibits.add_table("problems", results["problems"], {})


def _coverage(confidence: float, days: pd.DataFrame) -> Scores:
    days = days[1:]
    surprises = days["return"] - days["mean"]
    return {name: coverage(surprises, days[name], confidence) for name in MODELS}


def _errors_against_realized(days: pd.DataFrame) -> Scores:
    return {name: errors(days.proxy, days[name]) for name in MODELS if name != "realized"}


def _errors_against_squares(days: pd.DataFrame) -> Scores:
    """Errors against squared returns, and the same in per cent of realized variance's."""
    scores: Scores = {name: errors(days["return"] ** 2, days[name]) for name in MODELS}
    for key, base in dict(scores["realized"]).items():
        for row in scores.values():
            row[f"{key}_percent"] = 100 * row[key] / base if base else None
    return scores
