"""Tables 2 to 12. Table 1 lists index weights, and is not a result."""

import pandas as pd

from b3vol.inference.forecasts import coverage, errors
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.exhibits import Source, Table
from b3vol.stages.frames import Results

MODELS = ("unconditional", "realized", "garch", "tarch", "egarch", "arch", "ewma", "ewma_fitted")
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


def paper_tables(results: Results, study: Settings, source: Source) -> list[Table]:
    shapes, forecasts = results["distributions"], results["forecasts"]
    tickers = list(results["sizes"].ticker)
    facts = {**study.plain(), "minutes": study.bars.minutes, "side": (1 + study.confidence) / 2}

    def table(number: int, frame: pd.DataFrame, *notes: str, digits: str = ".6f") -> Table:
        formats = {"*": digits, "jarque_bera": ".3f", "rmse_percent": ".0f", "mae_percent": ".0f"}
        notes += (_MISSING,) * bool(frame.isna().any(axis=None))
        return Table(f"table_{number:02d}", frame, source, formats, notes, facts)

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

    def scored(sample: str, against: str) -> pd.DataFrame:
        rows = []
        for ticker in tickers:
            days = forecasts[(forecasts.ticker == ticker) & (forecasts["sample"] == sample)]
            rows += [{"ticker": ticker, **row} for row in _scores(days, against, study.confidence)]
        return pd.DataFrame(rows)

    kurtosis = "Kurtosis is not in excess."
    return [
        table(2, results["sizes"]),
        table(
            3,
            described("returns", "standardised"),
            kurtosis,
        ),
        table(4, tested("standardised"), _NORMALITY),
        table(
            5,
            described("volatility", "log_volatility"),
            kurtosis,
        ),
        table(6, tested("log_volatility"), _NORMALITY),
        table(
            7,
            results["memory"],
            "From the first n^{bandwidth:g} frequencies.",
            digits=".4f",
        ),
        table(
            8,
            scored("in", "squares"),
            _PERCENT,
            _SAME_DAY,
        ),
        table(9, scored("in", "proxy")),
        table(10, scored("in", "interval"), _COVERAGE, _SAME_DAY, digits=".2f"),
        table(
            11,
            scored("out", "squares"),
            _PERCENT,
            _FORECAST,
        ),
        table(
            12,
            scored("out", "interval"),
            _COVERAGE,
            _FORECAST,
            digits=".2f",
        ),
        Table(
            "fits",
            results["fits"],
            source,
            {"*": ".3f"},
            ["The GARCH family is fitted to returns over their root mean square."],
        ),
        Table(
            "backtests",
            results["backtests"],
            source,
            {"*": ".3f", "exceeded": ".1f"},
            [_BACKTESTS],
            facts,
        ),
        Table("problems", results["problems"], source),
    ]


def _scores(days: pd.DataFrame, against: str, confidence: float) -> list[dict[str, object]]:
    if against == "interval":
        days = days[1:]
        surprises = days["return"] - days["mean"]
        return [{"model": name, **coverage(surprises, days[name], confidence)} for name in MODELS]
    if against == "proxy":
        return [{"model": m, **errors(days.proxy, days[m])} for m in MODELS if m != "realized"]
    losses = {name: errors(days["return"] ** 2, days[name]) for name in MODELS}
    base = losses["realized"]
    return [
        {
            "model": name,
            **loss,
            **{
                f"{key}_percent": 100 * loss[key] / base[key] if base[key] else None for key in loss
            },
        }
        for name, loss in losses.items()
    ]
