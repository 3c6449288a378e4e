"""The paper's exhibits and ledger values."""

from functools import partial
from pathlib import Path

import pandas as pd

from b3vol.papers.carvalho2003 import figures
from b3vol.papers.carvalho2003.claims import claims
from b3vol.papers.carvalho2003.robustness_tables import sound_tables
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.papers.carvalho2003.tables import paper_tables
from b3vol.report.exhibits import Exhibits, Plot, Source, Table
from b3vol.report.ledger import read_published
from b3vol.report.panels import MOST_PANELS, height
from b3vol.report.proxy_tickers import ticker_values
from b3vol.stages.frames import Results

PAPER_TICKERS = ("BBDC4", "EBTP4", "PETR4", "TNLP4", "VALE5")
PAPER_SPAN = (("2001-10-01", "2001-10-01"), ("2003-04-11", "2003-04-11"))
_ROW_KEYS = {
    **{f"table_{number:02d}": [] for number in (2, 4, 6, 7)},
    **{f"table_{number:02d}": ["series"] for number in (3, 5)},
    **{f"table_{number:02d}": ["model"] for number in range(8, 13)},
}


def build(results: Results, study: Settings, label: str) -> Exhibits:
    dates = results["dates"]
    source = Source.of(label, dates.ticker, dates.day)
    tables = paper_tables(results, study, source)
    sound = sound_tables(results, study, source)
    published = read_published(Path(__file__).with_name("published.csv"))
    return Exhibits(
        source,
        published,
        [*tables, *sound],
        _plots(results, study, source),
        [Table(name, results[name], source) for name in study.series()],
        ticker_values(tables, _ROW_KEYS, dates, label, PAPER_TICKERS, PAPER_SPAN),
        claims(results, study, published, {table.name: table.frame for table in sound}),
    )


def _plots(results: Results, study: Settings, source: Source) -> list[Plot]:
    tickers = list(results["sizes"].ticker[:MOST_PANELS])

    def split(frame: pd.DataFrame) -> figures.ByTicker:
        return {ticker: frame[frame.ticker == ticker] for ticker in tickers}

    daily, forecasts = split(results["daily"]), results["forecasts"]
    inside, ahead = (split(forecasts[forecasts["sample"] == sample]) for sample in ("in", "out"))
    grid, stack = height(len(tickers), 3), height(len(tickers), 1, 1.25)
    contents = [
        (
            partial(figures.draw_histograms, daily, "standardised"),
            grid,
        ),
        (
            partial(figures.draw_histograms, daily, "log_volatility"),
            grid,
        ),
        (
            partial(figures.draw_autocorrelations, split(results["autocorrelations"]), daily),
            grid,
        ),
        (
            partial(figures.draw_intervals, inside, study.confidence),
            stack,
        ),
        (
            partial(figures.draw_intervals, ahead, study.confidence),
            stack,
        ),
    ]
    return [
        Plot(name, draw, source, size, study.plain("confidence"))
        for name, (draw, size) in zip(study.figures(), contents, strict=True)
    ]
