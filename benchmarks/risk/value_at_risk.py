"""The default's 99% value at risk against the usual methods, out of sample."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

import b3vol
from b3vol.inference.effects import pooled_ratio
from benchmarks.risk.samples import Table, adjusted, bars

_TAIL = 0.01
_CHOSEN_ON = ["ABEV3", "BRKM5", "CSNA3", "GGBR3", "ITUB4", "MGLU3", "SBSP3", "WEGE3"]
_BARS = {
    "2018-21, chosen on": "five_stocks",
    "2020-25, chosen on": "three_stocks",
    "2008-15, held out": "five_stocks_2008",
}


def past(source: pd.DataFrame, horizon: int = 1, **arguments: Any) -> pd.DataFrame:
    return b3vol.backtest(source, horizon, **arguments).set_index(["ticker", "origin"])


def with_rivals(source: pd.DataFrame) -> pd.DataFrame:
    """The `loss`, and each method's value at risk. Only the variances of the rivals are ours."""
    ewma, gjr = past(source, model="ewma"), past(source, model="tarch")

    def rolling_quantile(values: pd.Series, days: int) -> pd.Series:
        def own(series: pd.Series) -> pd.Series:
            return series.rolling(days, min_periods=198).quantile(_TAIL).shift()

        return values.groupby("ticker").transform(own)

    deviations = np.sqrt(gjr.variance)
    filtered = deviations * rolling_quantile(np.log1p(-gjr.loss) / deviations, 1000)
    return pd.DataFrame(
        {
            "loss": gjr.loss,
            "`tarch`, with Student's tails": gjr.value_at_risk,
            "GJR, filtered historical simulation": -np.expm1(filtered),
            "EWMA, normal tails": -np.expm1(ndtri(_TAIL) * np.sqrt(ewma.variance)),
            "Historical simulation, 250 days": -rolling_quantile(-ewma.loss, 250),
        }
    )


def scores(samples: dict[str, pd.DataFrame]) -> list[list[str]]:
    """Each method's quantile loss over the first method's, and its rate of exceedances."""
    columns = []
    for name, rows in samples.items():
        excess = rows.drop(columns="loss").rsub(rows.loss, axis="index")
        losses, days = excess * ((excess > 0) - _TAIL), rows.index.get_level_values("origin")
        cells = [f"{name} ({len(rows):,} forecasts)"]
        for place, method in enumerate(losses):
            ratio = pooled_ratio(losses[method], losses.iloc[:, 0], days)
            text = (
                f"{ratio.estimate:.3f} ({ratio.lower:.2f} to {ratio.upper:.2f})" if place else "1"
            )
            cells.append(f"{text}; {(excess[method] > 0).mean():.2%}")
        columns.append(cells)
    return [list(row) for row in zip(["Method", *losses], *columns, strict=True)]


def tables() -> Iterator[Table]:
    closes, ranges = adjusted("close"), adjusted("open", "high", "low", "close")
    rows = with_rivals(closes)
    rows["`blend`, from closes"] = past(closes).value_at_risk
    rows["`blend`, with the range"] = past(ranges).value_at_risk
    # The rows start on the 52nd day, and `tarch` has its whole window from the 1,000th return.
    is_late = rows.groupby("ticker").cumcount() >= 1001 - 52
    late, early = rows[is_late].dropna(), rows[~is_late].dropna()
    chosen = late.index.isin(_CHOSEN_ON, "ticker")
    samples = {"8 chosen on": late[chosen], "7 held out": late[~chosen], "All 15": late}
    yield "daily", scores(samples | {"All 15, earlier days": early})

    samples = {}
    for name, source in _BARS.items():
        old = past(bars(source), model="long_memory")
        rivals = with_rivals(bars(source))
        rows = old[["loss"]].assign(**{"`long_memory`": old.value_at_risk})
        rows = rows.join(rivals.iloc[:, 2:]).assign(**{"`blend`": past(bars(source)).value_at_risk})
        samples[name] = rows.dropna()
    yield "bars", scores(samples)

    rates = [["Exceeded, on all 15 with the range", "1 day", "5 days", "22 days"]]
    for side in ("long", "short"):
        found = b3vol.backtest(ranges, side=side)
        shares = (found.loss > found.value_at_risk).groupby(found.horizon).mean()
        rates.append([f"A {side} position", *map("{:.2%}".format, shares)])
    yield "sides", rates
