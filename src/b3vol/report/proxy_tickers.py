"""Pairs a study's tickers with those of a paper that has several, for the ledger."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import pandas as pd

from b3vol.report.exhibits import Exhibits, cell_values


def proxy_tickers(papers: Sequence[str], ours: Sequence[str]) -> dict[str, str]:
    """Map each of the paper's tickers to itself, else to the same company, else to any of ours."""
    found = {}
    for ticker in papers:
        related = [ticker] if ticker in ours else [t for t in ours if t[:4] == ticker[:4]]
        if related:
            found[ticker] = related[0]
    spare = cycle([ticker for ticker in ours if ticker not in found.values()] or ours)
    return {ticker: found.get(ticker) or next(spare) for ticker in papers}


def add_ticker_values(
    exhibits: Exhibits,
    keys: Mapping[str, Sequence[str]],
    dates: pd.DataFrame,
    paper_tickers: Sequence[str],
    paper_span: tuple[tuple[str, str], tuple[str, str]],
) -> None:
    """Add the cells of the tables named in `keys` to the ledger, under the paper's tickers.

    The data is the paper's own if the ticker is, and its first and last days fall in the ranges of
    `paper_span`.
    """
    for theirs, ours in proxy_tickers(paper_tickers, list(dates.ticker.unique())).items():
        days = dates[dates.ticker == ours]
        source = exhibits.source_of(days)
        ends = zip((days.day.min(), days.day.max()), paper_span, strict=True)
        own = ours == theirs and all(first <= day <= last for day, (first, last) in ends)
        note = "" if ours == theirs else f"{ours} stands in"
        for table in exhibits.tables:
            if table.name in keys:
                rows = table.frame[table.frame.ticker == ours].assign(ticker=theirs)
                row_keys = ["ticker", *keys[table.name]]
                exhibits.values += cell_values(table.name, rows, row_keys, source, own, note)
