"""A few tickers from a simulated whole-market NEG day."""

import tempfile
import zipfile
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from b3vol.data.hours import Schedule
from b3vol.data.ingest import Ingestion
from b3vol.data.reading.records import Options
from b3vol.data.simulation.market import Tape, daily_states, day_tape
from b3vol.data.simulation.neg_writer import write_neg
from b3vol.settings.market import Market
from benchmarks.timing import Comparison, best_times

DAY = date(2014, 5, 8)
ROWS = 860_000
LIQUID = ["BBDC4", "ITUB4", "PETR3", "PETR4", "VALE5"]


def comparisons() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as folder:
        path = _whole_market(Path(folder))
        one, five, inflating = best_times(
            partial(_read, path, ["PETR4"]), partial(_read, path, LIQUID), partial(_inflate, path)
        )
    yield Comparison(
        "One ticker from 860,000 NEG rows", "`zipfile`, inflating it", one, inflating, 1
    )
    yield Comparison("Five tickers from the same file", "one ticker", five, one, 1.25)


def _whole_market(folder: Path) -> Path:
    """Five tickers of PETR4's size among several hundred, packed as tightly as B3's files."""
    tapes: list[tuple[str, Tape]] = []
    rows = 0
    while rows < ROWS:
        liquid = len(tapes) < len(LIQUID)
        ticker = LIQUID[len(tapes)] if liquid else f"{chr(65 + len(tapes) % 26)}{len(tapes):04d}"
        market = Market(seed=1, trades_per_day=38_000 if liquid else 1500)
        tape = day_tape(market, ticker, next(daily_states(market, ticker, [DAY])), Schedule())
        tapes.append((ticker, tape))
        rows += len(tape.cents)
    write_neg(quick := folder / "quick.zip", DAY, sorted(tapes, key=lambda pair: pair[0]))
    path = folder / f"NEG_{DAY:%Y%m%d}.zip"
    with (
        zipfile.ZipFile(quick) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        target.writestr(f"{path.stem}.TXT", source.read(source.namelist()[0]))
    return path


def _read(path: Path, tickers: list[str]) -> None:
    assert [day.ticker for day in Ingestion([path], Options(tickers)).days()] == tickers


def _inflate(path: Path) -> None:
    with zipfile.ZipFile(path) as archive, archive.open(archive.namelist()[0]) as stream:
        while stream.read(2**20):
            pass
