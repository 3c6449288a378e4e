"""Tables 2 to 12 and Figures 1 to 5. Table 1 lists index weights, and is not a result."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from b3vol.inference.forecasts import coverage, errors
from b3vol.papers.carvalho2003 import figures
from b3vol.papers.carvalho2003.claims import add_claims
from b3vol.papers.carvalho2003.robustness_tables import add_robustness_tables
from b3vol.papers.carvalho2003.settings import MODELS, Settings
from b3vol.report.exhibits import Exhibits
from b3vol.report.panels import by_ticker, height
from b3vol.report.proxy_tickers import add_ticker_values
from b3vol.stages.frames import Results

PAPER_TICKERS = ("BBDC4", "EBTP4", "PETR4", "TNLP4", "VALE5")
PAPER_SPAN = (("2001-10-01", "2001-10-01"), ("2003-04-11", "2003-04-11"))
_ROW_KEYS = {
    **{f"table_{number:02d}": [] for number in (2, 4, 6, 7)},
    **{f"table_{number:02d}": ["series"] for number in (3, 5)},
    **{f"table_{number:02d}": ["model"] for number in range(8, 13)},
}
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


def build(results: Results, study: Settings, label: str) -> Exhibits:
    exhibits = Exhibits.of(study, label, results["dates"])
    _add_paper_tables(exhibits, results, study)
    add_robustness_tables(exhibits, results, study)
    _add_plots(exhibits, results, study)
    for name in study.series():
        exhibits.add_series(name, results[name])
    add_ticker_values(exhibits, _ROW_KEYS, results["dates"], PAPER_TICKERS, PAPER_SPAN)
    add_claims(exhibits, results, study)
    return exhibits


def _add_plots(exhibits: Exhibits, results: Results, study: Settings) -> None:
    tickers = results["sizes"].ticker
    daily = by_ticker(results["daily"], tickers)
    grid, stack = height(len(tickers), 3), height(len(tickers), 1, 1.25)
    exhibits.add_plot("figure_01", figures.draw_histograms, daily, "standardised", height=grid)
    exhibits.add_plot("figure_02", figures.draw_histograms, daily, "log_volatility", height=grid)
    correlations = by_ticker(results["autocorrelations"], tickers)
    exhibits.add_plot("figure_03", figures.draw_autocorrelations, correlations, daily, height=grid)
    forecasts = results["forecasts"]
    for name, sample in (("figure_04", "in"), ("figure_05", "out")):
        rows = by_ticker(forecasts[forecasts["sample"] == sample], tickers)
        exhibits.add_plot(name, figures.draw_intervals, rows, study.confidence, height=stack)


def _add_paper_tables(exhibits: Exhibits, results: Results, study: Settings) -> None:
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
