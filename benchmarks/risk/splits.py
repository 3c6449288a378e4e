"""How often a large move in unadjusted prices is judged wrongly, each way."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import b3vol
from b3vol.data.splits import looks_like_split
from benchmarks.risk.samples import Table, daily

_READINGS = {"Closes alone": ["close"], "With opens": ["open", "high", "low", "close"]}


def judged(prices: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Each large move, whether it `is_split` on the record, and whether it was `left_out`."""
    raw = prices[["ticker", "date"]].assign(**{name: prices[f"raw_{name}"] for name in columns})
    returns = b3vol.backtest(raw, horizons=1, model="ewma")
    noted = returns[returns.note.str.contains("the loss leaves out")]
    left_out = noted.ticker + noted.note.str.extract(r"leaves out .* on ([\d-]+)")[0]
    before = prices.groupby("ticker")[["raw_close", "adjustment_factor"]].shift()
    moves = prices[["ticker", "date"]].assign(
        is_split=np.abs(np.log(prices.adjustment_factor / before.adjustment_factor)) > 0.01,
        left_out=(prices.ticker + prices.date).isin(left_out),
    )
    return moves[looks_like_split(np.log(raw[columns[0]] / before.raw_close))]


def tables() -> Iterator[Table]:
    prices = pd.concat([daily(), daily("petr4_official")], ignore_index=True)
    rows = [["Prices", "Splits", "of them counted as real", "Real moves", "of them left out"]]
    for name, columns in _READINGS.items():
        moves = judged(prices, columns)
        splits, real = moves[moves.is_split], moves[~moves.is_split]
        counts = len(splits), (~splits.left_out).sum(), len(real), real.left_out.sum()
        rows.append([name, *map(str, counts)])
    yield "splits", rows
