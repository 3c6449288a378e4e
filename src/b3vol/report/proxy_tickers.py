"""Setting a study's tickers beside those of a paper that has several."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import pandas as pd

from b3vol.report.exhibits import Source, Table, Value, cell_values


def stand_ins(papers: Sequence[str], ours: Sequence[str]) -> dict[str, str]:
    """For each of the paper's tickers: itself, else the same company, else any other of ours."""
    found = {}
    for ticker in papers:
        related = [ticker] if ticker in ours else [t for t in ours if t[:4] == ticker[:4]]
        if related:
            found[ticker] = related[0]
    spare = cycle([ticker for ticker in ours if ticker not in found.values()] or ours)
    return {ticker: found.get(ticker) or next(spare) for ticker in papers}


def ticker_values(
    tables: Sequence[Table],
    keys: Mapping[str, Sequence[str]],
    days: pd.DataFrame,
    label: str,
    paper_tickers: Sequence[str],
    paper_span: tuple[tuple[str, str], tuple[str, str]],
) -> list[Value]:
    """The cells of the tables named in `keys`, with rows named by the paper's tickers.

    The data is the paper's own if the ticker is, and its first and last days fall in the ranges of
    `paper_span`.
    """
    values = []
    for theirs, ours in stand_ins(paper_tickers, list(days.ticker.unique())).items():
        dates = days.day[days.ticker == ours]
        source = Source.of(label, [ours], dates)
        ends = zip((dates.min(), dates.max()), paper_span, strict=True)
        own = ours == theirs and all(first <= day <= last for day, (first, last) in ends)
        remark = "" if ours == theirs else f"{ours} stands in"
        for table in (table for table in tables if table.name in keys):
            rows = table.frame[table.frame.ticker == ours].assign(ticker=theirs)
            values += [
                replace(value, note="; ".join(filter(None, (remark, value.note))))
                for value in cell_values(
                    table.name, rows, ["ticker", *keys[table.name]], source, own
                )
            ]
    return values
