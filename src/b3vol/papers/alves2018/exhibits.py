"""Tables 2 to 7 and Figures 1 to 16. Table 1 lists the companies, and is not a result."""

from functools import partial

import pandas as pd

from b3vol.papers.alves2018 import figures
from b3vol.papers.alves2018.claims import claims
from b3vol.papers.alves2018.gains import gain_table
from b3vol.papers.alves2018.measures import PARTS, part_of
from b3vol.papers.alves2018.settings import Settings, forecast_figures
from b3vol.report.exhibits import Exhibits
from b3vol.report.panels import by_ticker, height
from b3vol.report.proxy_tickers import add_ticker_values
from b3vol.stages.frames import Results

PAPER_TICKERS = ("ABEV3", "BBDC4", "ITUB4", "PETR4", "VALE3")
# The paper's first two weekdays were Carnival.
PAPER_SPAN = (("2016-02-08", "2016-02-10"), ("2018-02-02", "2018-02-02"))
_ROW_KEYS = {**{f"table_{number:02d}": [] for number in range(2, 7)}, "table_07": ["model"]}
_MODELS = (
    "T1 and T2 forecast the whole day and M1 to M5 only the afternoon, so errors compare within "
    "each group and not between them. Negative forecasts count as they are; the table of "
    "problems lists them, and the reason for any missing value."
)
_SAME_TARGET = (
    "T1 and T2 are fitted again with the afternoon as their target. Losses are over that of M1, "
    "which uses nothing from the morning. P-values are Diebold and Mariano's, adjusted by Holm's "
    "method within each ticker and comparison.",
    "Short: the paper's regressions and its last {forecast_days} days, by MSE. Long: the same "
    "regressions in logarithms, fitted again every month from day {first_fit_days} on, by QLIKE.",
)
_READING = (
    "Lags: {lags}. Jump regressor: squared {jump_regressor}. The morning ends at {morning_end}. "
    "Fitted without the last {forecast_days} days."
)
_JUMPS = (
    "Lee-Mykland test over {jump_window} returns, at {jump_significance:g} a day.",
    "The last two columns are per cent of realized variance.",
)
_GAINS = (
    "Change: per cent by which the larger model's QLIKE differs from the smaller one's, over all "
    "tickers, with a 95% interval; the p-value tests the mean difference of the losses. Two days: "
    "per cent of the gain that its two best days supply.",
    "Clark and West's one-sided test, of the errors in logarithms, asks whether the added "
    "regressors carry information. Least t is that of the weakest ticker.",
)
_FIRST_RETURNS = (
    "The plain test is the paper's. The corrected one divides each return by the intraday pattern "
    "of earlier days, and starts after {pattern_days} days.",
    "Morning share: per cent of the morning's realized variance that the first return holds.",
)
_GLOSSARY = {
    "T1": "past days",
    "T2": "past days, yesterday's jumps",
    "M1": "past afternoons",
    "M2": "past afternoons, morning's jumps",
    "M3": "past days, morning's jumps",
    "M4": "past days, whole morning",
    "M5": "past afternoons, whole morning",
}


def build(results: Results, study: Settings, label: str) -> Exhibits:
    exhibits = Exhibits.of(study, label, results["dates"])
    exhibits.glossary = _GLOSSARY
    _add_paper_tables(exhibits, results)
    _add_our_tables(exhibits, results, study)
    _add_plots(exhibits, results, study)
    for name in study.series():
        exhibits.add_series(name, results[name])
    add_ticker_values(exhibits, _ROW_KEYS, results["dates"], PAPER_TICKERS, PAPER_SPAN)
    exhibits.claims += claims(results, study, exhibits.published)
    return exhibits


def _add_paper_tables(exhibits: Exhibits, results: Results) -> None:
    statistics, fits = results["statistics"], results["fits"]
    note = "Kurtosis is in excess. The morning ends at {morning_end}."
    for number, part in enumerate(PARTS, 2):
        rows = statistics[statistics.part == part].drop(columns="part")
        exhibits.add_table(f"table_{number:02d}", rows, {"*": ".6f"}, note)
    for name, column in (("table_05", "mse_in"), ("table_06", "mse_out")):
        errors = fits.pivot(index="ticker", columns="model", values=column)
        errors = errors.loc[fits.ticker.unique(), fits.model.unique()].rename_axis(columns=None)
        exhibits.add_table(name, errors.reset_index(), {"*": ".4e"}, _MODELS, _READING)
    robust = [name for name in fits if name.endswith("_nw")]
    coefficients = fits.drop(columns=["mse_in", "mse_out", *robust])
    t_ratios = {name: ".2f" for name in fits if name.endswith("_t")}
    formats = {"*": ".3g", "r_squared": ".4f", **t_ratios}
    exhibits.add_table("table_07", coefficients, formats, _READING)
    newey_west = fits[["ticker", "model", *robust]].rename(columns=lambda c: c.replace("_nw", "_t"))
    exhibits.add_table("newey_west", newey_west, {"*": ".2f"})


def _add_our_tables(exhibits: Exhibits, results: Results, study: Settings) -> None:
    exhibits.add_table("jumps", _jumps(results["daily"]), {"*": ".1f", "jumps": ".0f"}, *_JUMPS)
    exhibits.add_table("readings", results["readings"], {"*": ".3e"}, _MODELS)
    exhibits.add_table("same_target", results["same_target"], {"*": ".3f"}, *_SAME_TARGET)
    formats = {"*": ".1f", "p_value": ".2g", "clark_west_p": ".2g"}
    exhibits.add_table("gains", gain_table(results["afternoons"], study), formats, *_GAINS)
    counts = _first_returns(results["first_returns"])
    exhibits.add_table("first_returns", counts, {"*": ".1f"}, *_FIRST_RETURNS)
    exhibits.add_table("problems", results["problems"], {})


def _first_returns(daily: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for test in ("plain", "corrected"):
        for ticker, days in daily.groupby("ticker", sort=False):
            days = days[days[f"{test}_tested"] > 0]
            counts = (int(days[f"{test}_{name}"].sum()) for name in ("jumps", "first"))
            share = 100 * days.first_square.sum() / (days.morning_squares.sum() or float("nan"))
            rows.append((test, ticker, len(days), *counts, share))
    columns = ["test", "ticker", "days", "jumps", "in_first_return", "morning_share"]
    return pd.DataFrame(rows, columns=columns)


def _jumps(daily: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for ticker, days in daily.groupby("ticker", sort=False):
        for part in PARTS:
            total = days[f"rv_{part}"].sum() or float("nan")
            shares = (100 * days[f"{name}_{part}"].sum() / total for name in ("j2_return", "bpv"))
            rows.append((ticker, part, len(days), days[f"jumps_{part}"].sum(), *shares))
    columns = ["ticker", "part", "days", "jumps", "squared_jumps", "bipower"]
    return pd.DataFrame(rows, columns=columns)


def _add_plots(exhibits: Exhibits, results: Results, study: Settings) -> None:
    tickers = study.tickers or list(results["dates"].ticker.unique())
    daily = by_ticker(results["daily"], tickers)
    stack, grid = height(len(tickers), 1, 1.2), height(len(tickers), 3)
    for i, part in enumerate(PARTS):
        returns = by_ticker(part_of(results["returns"], part), tickers)
        exhibits.add_plot(f"figure_{1 + i:02d}", figures.draw_measures, daily, part, height=stack)
        exhibits.add_plot(f"figure_{14 + i:02d}", figures.draw_distributions, returns, height=grid)
    forecasts = results["forecasts"]
    add_plot = partial(exhibits.add_plot, height=6.2, if_empty="No forecasts.")
    for i, names in enumerate(forecast_figures(study.tickers)):
        ticker = tickers[i] if i < len(tickers) else "no further ticker"
        for name, sample in zip(names, ("in", "out"), strict=True):
            rows = forecasts[(forecasts.ticker == ticker) & (forecasts["sample"] == sample)]
            source = exhibits.source_of(rows)
            add_plot(name, figures.draw_forecasts, rows, source=source, ticker=ticker)
