"""Where each batch of a dataset gets its raw files, and what identifies them."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from b3vol.data.hours import b3_today, trading_days
from b3vol.data.register import source_files
from b3vol.data.tickers import slug
from b3vol.errors import InputError
from b3vol.settings.dataset import Dataset, Reader
from b3vol.workflow.batches import batch_files, batch_period, batch_span, find_files

PUBLIC_FOLDER = "resources/public"
# This file has no dates, so a rule joins it to one that has.
_ASSEMBLED = {"daily/ipeadata_d.rda": "resources/assembled/ibovespa.csv"}


class Origin:
    """The user's own files. Subclasses stand for the other origins."""

    # The scripts whose code decides what the ingested data holds.
    makers: tuple[str, ...] = ("ingest",)

    def __init__(self, name: str, dataset: Dataset, folder: str) -> None:
        self.name, self.dataset, self.folder = name, dataset, folder
        self.reader = dataset.plain(*Reader.model_fields)
        self.batches = self._batches()

    def _batches(self) -> dict[str, list[str]]:
        return batch_files(self._files(), self.dataset.batch, f"datasets.{self.name}.batch")

    def _files(self) -> list[str]:
        return find_files(self.dataset.files, f"datasets.{self.name}.files")

    def label(self) -> str:
        return f"dataset {self.name}"

    def ticker(self, its_slug: str) -> str:
        return next(ticker for ticker in self.dataset.tickers if slug(ticker) == its_slug)

    def inputs(self, batch: str, tickers: Sequence[str]) -> list[str]:
        return self.batches[batch]

    def known_tickers(self, batch: str, tickers: Sequence[str]) -> dict[str, str]:
        return {}

    def identity(self, batch: str, tickers: Sequence[str]) -> Any:
        """Changes whenever what the batch holds for these tickers can."""
        statuses = ((file, Path(file).stat()) for file in self.batches[batch])
        return [(file, status.st_size, status.st_mtime_ns) for file, status in statuses]


class Registered(Origin):
    def __init__(self, name: str, dataset: Dataset, folder: str) -> None:
        self.entries = {
            _ASSEMBLED.get(entry.file, f"{PUBLIC_FOLDER}/{entry.file}"): entry
            for entry in source_files(dataset.source or "")
        }
        super().__init__(name, dataset, folder)

    def _files(self) -> list[str]:
        return sorted(self.entries)

    def label(self) -> str:
        return f"public data set {self.dataset.source}"

    def inputs(self, batch: str, tickers: Sequence[str]) -> list[str]:
        files = self.batches[batch]
        return [file for file in files if self.entries[file].ticker in ("", *tickers)] or files

    def known_tickers(self, batch: str, tickers: Sequence[str]) -> dict[str, str]:
        return {file: self.entries[file].ticker for file in self.inputs(batch, tickers)}

    def identity(self, batch: str, tickers: Sequence[str]) -> Any:
        return [self.entries[file].sha256 for file in self.inputs(batch, tickers)]


class Simulated(Origin):
    makers = ("simulate", "ingest")

    def _batches(self) -> dict[str, list[str]]:
        market = self.dataset.simulate
        assert market
        return {
            b: [] for b in batch_period(market.start, market.end, self.dataset.batch or "month")
        }

    def label(self) -> str:
        return "b3vol's simulated market"

    def inputs(self, batch: str, tickers: Sequence[str]) -> list[str]:
        return [f"{self.folder}/raw/{slug(ticker)}/{batch}" for ticker in tickers]

    def market(self, batch: str) -> dict[str, Any]:
        """Cut at the batch's end, so that a later end reruns only the last batch."""
        market = self.dataset.simulate
        assert market
        first, last = batch_span(batch)
        return {
            "market": {**market.plain(), "end": min(market.end, last).isoformat()},
            "first": max(market.start, first).isoformat(),
            "hours": self.reader["hours"],
        }

    def identity(self, batch: str, tickers: Sequence[str]) -> Any:
        return self.market(batch)


class Fetched(Origin):
    """The archive's days for the dataset's tickers, and the days still to download."""

    makers = ("fetch", "ingest")

    def _batches(self) -> dict[str, list[str]]:
        fetch = self.dataset.fetch
        assert fetch
        today, wanted = b3_today(), set(fetch.days)
        if fetch.last:
            recent = trading_days(today - timedelta(2 * fetch.last + 10), today - timedelta(1))
            wanted.update(recent[-fetch.last :])
        self.days = {
            ticker: sorted(
                {
                    *map(str, wanted),
                    *(f.stem for f in Path(fetch.archive, slug(ticker)).glob("????-??-??.zip")),
                }
            )
            for ticker in self.dataset.tickers
        }
        days = sorted({day for days in self.days.values() for day in days})
        if not days:
            raise InputError(
                f"datasets.{self.name}.fetch: the archive is empty; set `last` or `days`"
            )
        return batch_files(days, self.dataset.batch or "month", f"datasets.{self.name}.batch")

    def label(self) -> str:
        return "trades downloaded from B3"

    def inputs(self, batch: str, tickers: Sequence[str]) -> list[str]:
        return [f"{self.folder}/fetched/{slug(ticker)}/{batch}.listing" for ticker in tickers]

    def request(self, ticker: str, batch: str) -> dict[str, Any]:
        fetch = self.dataset.fetch
        assert fetch
        days = [day for day in self.days[ticker] if day in self.batches[batch]]
        return {
            "fetcher": fetch.plain("address", "archive", "timeout", "attempts"),
            "days": days,
            "required": [day for day in days if date.fromisoformat(day) in fetch.days],
        }

    def identity(self, batch: str, tickers: Sequence[str]) -> Any:
        return [self.request(ticker, batch) for ticker in tickers]


def origin_of(name: str, dataset: Dataset, folder: str) -> Origin:
    kinds = {"simulate": Simulated, "source": Registered, "fetch": Fetched, "files": Origin}
    kind = next(kind for key, kind in kinds.items() if getattr(dataset, key))
    return kind(name, dataset, folder)
