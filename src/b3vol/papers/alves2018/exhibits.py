"""Tables 2 to 7 and Figures 1 to 16. Table 1 lists the companies, and is not a result."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from b3vol.papers.alves2018 import figures
from b3vol.papers.alves2018.claims import claims
from b3vol.papers.alves2018.gains import gain_table
from b3vol.papers.alves2018.measures import PARTS, part_of
from b3vol.papers.alves2018.settings import Settings, forecast_figures
from b3vol.report.exhibits import Exhibits, Plot, Source, Table
from b3vol.report.ledger import read_published
from b3vol.report.panels import MOST_PANELS, draw_absence, height
from b3vol.report.proxy_tickers import ticker_values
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
_IN_WORDS = {
    "T1": "past days",
    "T2": "past days, yesterday's jumps",
    "M1": "past afternoons",
    "M2": "past afternoons, morning's jumps",
    "M3": "past days, morning's jumps",
    "M4": "past days, whole morning",
    "M5": "past afternoons, whole morning",
}


def build(results: Results, study: Settings, label: str) -> Exhibits:
    dates = results["dates"]
    source = Source.of(label, dates.ticker, dates.day)
    tables = [*_tables(results, source), *_sound_tables(results, study, source)]
    tables = [replace(table, facts=study.plain()) for table in tables]
    published = read_published(Path(__file__).with_name("published.csv"))
    return Exhibits(
        source,
        published,
        tables,
        _plots(results, study, source, label),
        [Table(name, results[name], source) for name in study.series()],
        ticker_values(tables, _ROW_KEYS, dates, label, PAPER_TICKERS, PAPER_SPAN),
        claims(results, study, published),
        words=_IN_WORDS,
    )


def _tables(results: Results, source: Source) -> list[Table]:
    statistics, fits = results["statistics"], results["fits"]
    tables = [
        Table(
            f"table_{number:02d}",
            statistics[statistics.part == part].drop(columns="part"),
            source,
            {"*": ".6f"},
            ["Kurtosis is in excess. The morning ends at {morning_end}."],
        )
        for number, part in enumerate(PARTS, 2)
    ]
    for name, column in (
        ("table_05", "mse_in"),
        ("table_06", "mse_out"),
    ):
        frame = fits.pivot(index="ticker", columns="model", values=column)
        frame = (
            frame.loc[fits.ticker.unique(), fits.model.unique()]
            .rename_axis(columns=None)
            .reset_index()
        )
        tables.append(Table(name, frame, source, {"*": ".4e"}, [_MODELS, _READING]))
    robust = [name for name in fits if name.endswith("_nw")]
    coefficients = fits.drop(columns=["mse_in", "mse_out", *robust])
    newey_west = fits[["ticker", "model", *robust]].rename(columns=lambda c: c.replace("_nw", "_t"))
    formats = {
        "*": ".3g",
        "r_squared": ".4f",
        **{name: ".2f" for name in fits if name.endswith("_t")},
    }
    return [
        *tables,
        Table(
            "table_07",
            coefficients,
            source,
            formats,
            [_READING],
        ),
        Table(
            "jumps",
            _jumps(results["daily"]),
            source,
            {"*": ".1f", "jumps": ".0f"},
            [
                "Lee-Mykland test over {jump_window} returns, at {jump_significance:g} a day.",
                "The last two columns are per cent of realized variance.",
            ],
        ),
        Table(
            "readings",
            results["readings"],
            source,
            {"*": ".3e"},
            [_MODELS],
        ),
        Table(
            "newey_west",
            newey_west,
            source,
            {"*": ".2f"},
        ),
        Table(
            "same_target",
            results["same_target"],
            source,
            {"*": ".3f"},
            _SAME_TARGET,
        ),
        Table("problems", results["problems"], source),
    ]


def _sound_tables(results: Results, study: Settings, source: Source) -> list[Table]:
    gains = gain_table(results["afternoons"], study)
    formats = {"*": ".1f", "p_value": ".2g", "clark_west_p": ".2g"}
    counts = _first_returns(results["first_returns"])
    return [
        Table("gains", gains, source, formats, _GAINS),
        Table("first_returns", counts, source, {"*": ".1f"}, _FIRST_RETURNS),
    ]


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
    return pd.DataFrame(
        rows, columns=["ticker", "part", "days", "jumps", "squared_jumps", "bipower"]
    )


def _plots(results: Results, study: Settings, source: Source, label: str) -> list[Plot]:
    tickers = study.tickers or list(results["dates"].ticker.unique())

    def split(frame: pd.DataFrame) -> figures.ByTicker:
        return {ticker: frame[frame.ticker == ticker] for ticker in tickers[:MOST_PANELS]}

    plots = []
    for i, part in enumerate(PARTS):
        measures = partial(figures.draw_measures, split(results["daily"]), part)
        returns = partial(figures.draw_distributions, split(part_of(results["returns"], part)))
        plots += [
            Plot(
                f"figure_{1 + i:02d}",
                measures,
                source,
                height(len(tickers), 1, 1.2),
            ),
            Plot(
                f"figure_{14 + i:02d}",
                returns,
                source,
                height(len(tickers), 3),
            ),
        ]
    forecasts = results["forecasts"]
    for i, names in enumerate(forecast_figures(study.tickers)):
        ticker = tickers[i] if i < len(tickers) else "-"
        for name, sample in zip(names, ("in", "out"), strict=True):
            rows = forecasts[(forecasts.ticker == ticker) & (forecasts["sample"] == sample)]
            facts = {"ticker": ticker}
            if rows.empty:
                plots.append(Plot(name, partial(draw_absence, "No forecasts."), source, 1.2, facts))
            else:
                own = Source.of(label, [ticker], rows.day)
                plots.append(Plot(name, partial(figures.draw_forecasts, rows), own, 6.2, facts))
    return plots
