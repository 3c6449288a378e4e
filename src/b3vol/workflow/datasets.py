"""Where each batch of a dataset gets its raw files, and the steps that lead to its ingestion."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from b3vol.data.acquisition.find import find_files
from b3vol.data.acquisition.register import PublicFile, public_files, source_files
from b3vol.data.hours import b3_today, trading_days
from b3vol.data.tickers import slug, tickers_in_name
from b3vol.errors import InputError
from b3vol.settings.dataset import Dataset
from b3vol.workflow.batches import batch_files, batch_period, batch_span
from b3vol.workflow.checksums import digest
from b3vol.workflow.fingerprint import Code
from b3vol.workflow.steps import Share, Step

RESOURCES = "resources"
# The first file has no dates, so a rule joins it to the second.
_UNDATED, _DATED = "daily/ipeadata_d.rda", "daily/ibovespa_diario.csv"
_ASSEMBLED = f"{RESOURCES}/assembled/ibovespa.csv"
# These files' stamps are damaged, so a rule repairs them and checks them against the daily file.
_DAMAGED, _OFFICIAL = "petr4_2020", "daily/petr4_1d.csv"
_INGESTED = {
    "out": "parquet",
    "counts": "counts.parquet",
    "days": "days.parquet",
    "checksums": "sha256",
    "index": "index.json",
}


class Origin:
    """The user's own files. Subclasses stand for the other origins."""

    def __init__(self, name: str, dataset: Dataset, results: str, code: Code) -> None:
        self.name, self.dataset, self.results, self.code = name, dataset, results, code
        self.folder = f"{results}/data/{name}"
        self.checked = f"{self.folder}/skipped.json"
        self.reader = {key: value for key, value in dataset.reader().items() if key != "tickers"}
        self.actions = [dataset.actions] if dataset.actions else []
        if dataset.actions and not Path(dataset.actions).is_file():
            raise InputError(f"datasets.{name}.actions: {dataset.actions}: no such file")
        self.batches = self._batches()

    def _batches(self) -> dict[str, list[str]]:
        return batch_files(self._files(), self.dataset.batch, f"datasets.{self.name}.batch")

    def _files(self) -> list[str]:
        return list(map(str, find_files(self.dataset.files, f"datasets.{self.name}.files: ")))

    def links(self) -> dict[str, Any]:
        """What a job needs, beside the file of `actions`, to join one day to the next."""
        tickers = self.dataset.tickers if self.actions and len(self.dataset.tickers) == 1 else []
        return {**self.dataset.plain("calendar", "dividends"), "tickers": tickers}

    def label(self) -> str:
        return f"dataset {self.name}"

    def sources(self, batch: str, tickers: Sequence[str]) -> list[str]:
        """The batch's files that can hold these tickers."""
        return self.batches[batch]

    def ingested(self, batch: str) -> dict[str, str]:
        return {name: f"{self.folder}/ingested/{batch}/1.{end}" for name, end in _INGESTED.items()}

    def steps(self, batch: str) -> Iterator[Step]:
        yield from self._providers(batch)
        files = self.sources(batch, self.dataset.tickers)
        settings = self.code.settings(
            "ingest",
            reader=self.reader | {"tickers": sorted(self.dataset.tickers)},
            checksums=not self.dataset.simulate,
            known_tickers=self._known_tickers(files),
            span=[day.isoformat() for day in batch_span(batch)],
        )
        outputs = {name: [file] for name, file in self.ingested(batch).items()}
        yield Step(self.results, f"ingest/{self.name}/{batch}", settings, {"files": files}, outputs)

    def share(self, batch: str, tickers: Sequence[str]) -> Share:
        sources, files = self.sources(batch, tickers), self.ingested(batch)
        # Listing a ticker can take a file without a ticker column away from another.
        others = [f for f in sources if self._named_after.get(f) not in (None, *tickers)]
        basis = self.code.settings(
            "ingest",
            reader=self.reader,
            sources=sources,
            others=others,
            known=self._known_tickers(sources),
            listed=bool(self.dataset.tickers),
        )
        return Share(tickers, files["out"], files["index"], sources, digest(basis))

    @cached_property
    def _named_after(self) -> dict[str, str | None]:
        files = (file for files in self.batches.values() for file in files if self.dataset.files)
        return {
            file: next(iter(tickers_in_name(file, self.dataset.tickers)), None) for file in files
        }

    def _providers(self, batch: str) -> Iterator[Step]:
        """The steps that make the batch's raw files."""
        return iter(())

    def _known_tickers(self, files: Sequence[str]) -> dict[str, str]:
        return {}

    def _per_ticker(
        self, script: str, ticker: str, batch: str, outputs: Mapping[str, str], **settings: Any
    ) -> Step:
        return Step(
            self.results,
            f"{script}/{self.name}/{slug(ticker)}/{batch}",
            self.code.settings(script, ticker=ticker, **settings),
            {},
            {name: [file] for name, file in outputs.items()},
        )


class Registered(Origin):
    def _files(self) -> list[str]:
        entries = source_files(self.dataset.source or "")
        self.entries: dict[str, list[PublicFile]] = {}
        for entry in entries:
            self.entries.setdefault(_ready(entry, alone=len(entries) == 1), []).append(entry)
        return sorted(self.entries)

    def label(self) -> str:
        return f"public data set {self.dataset.source}"

    def sources(self, batch: str, tickers: Sequence[str]) -> list[str]:
        files = self.batches[batch]
        return [file for file in files if self.entries[file][0].ticker in ("", *tickers)] or files

    def _known_tickers(self, files: Sequence[str]) -> dict[str, str]:
        return {file: self.entries[file][0].ticker for file in files}

    def _providers(self, batch: str) -> Iterator[Step]:
        for file in self.sources(batch, self.dataset.tickers):
            entry = self.entries[file][0]
            if file == _ASSEMBLED:
                yield from map(self._retrieval, (_UNDATED, _DATED))
                inputs = {"exact": [_public(_UNDATED)], "dated": [_public(_DATED)]}
                settings = self.code.settings("assemble")
                yield Step(RESOURCES, "assembled/ibovespa", settings, inputs, {"out": [file]})
            elif entry.source == _DAMAGED:
                yield from (self._retrieval(_OFFICIAL), self._repair(file))
            else:
                yield self._retrieval(entry.file)

    def _retrieval(self, name: str) -> Step:
        settings = self.code.settings("retrieve", file=name, sha256=public_files()[name].sha256)
        return Step(RESOURCES, name, settings, {}, {"out": [_public(name)]})

    def _repair(self, file: str) -> Step:
        checksums = {entry.file: entry.sha256 for entry in self.entries[file]}
        return Step(
            RESOURCES,
            f"repaired/{Path(file).stem}",
            self.code.settings("repair", folder=_public(""), sha256=checksums),
            {"official": [_public(_OFFICIAL)]},
            {"out": [file], "checks": [file.removesuffix("parquet") + "checks.csv"]},
        )


class Simulated(Origin):
    def _batches(self) -> dict[str, list[str]]:
        market = self.dataset.simulate
        assert market
        batches = batch_period(market.start, market.end, self.dataset.batch or "month")
        return {batch: [] for batch in batches}

    def label(self) -> str:
        return "b3vol's simulated market"

    def sources(self, batch: str, tickers: Sequence[str]) -> list[str]:
        return [f"{self.folder}/raw/{slug(ticker)}/{batch}" for ticker in sorted(tickers)]

    def _providers(self, batch: str) -> Iterator[Step]:
        market = self.dataset.simulate
        assert market
        first, last = batch_span(batch)
        for ticker in self.dataset.tickers:
            truth = f"{self.folder}/truth/{slug(ticker)}/{batch}.parquet"
            yield self._per_ticker(
                "simulate",
                ticker,
                batch,
                {"raw": self.sources(batch, [ticker])[0], "truth": truth},
                # Cut at the batch's end, so that a later end reruns only the last batch.
                market={**market.plain(), "end": min(market.end, last).isoformat()},
                first=max(market.start, first).isoformat(),
                hours=self.reader["hours"],
            )


class Fetched(Origin):
    """The archive's days for the dataset's tickers, and the days still to download."""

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

    def sources(self, batch: str, tickers: Sequence[str]) -> list[str]:
        return [f"{self.folder}/fetched/{slug(t)}/{batch}.listing" for t in sorted(tickers)]

    def _providers(self, batch: str) -> Iterator[Step]:
        fetch = self.dataset.fetch
        assert fetch
        for ticker in self.dataset.tickers:
            days = [day for day in self.days[ticker] if day in self.batches[batch]]
            yield self._per_ticker(
                "fetch",
                ticker,
                batch,
                {"out": self.sources(batch, [ticker])[0]},
                fetcher=fetch.plain("address", "archive", "timeout", "attempts", "pause"),
                days=days,
                required=[day for day in days if date.fromisoformat(day) in fetch.days],
            )


def _public(file: str) -> str:
    return f"{RESOURCES}/public/{file}"


def _ready(entry: PublicFile, alone: bool) -> str:
    """The file that ingestion reads. Damaged days are joined by month."""
    if entry.source == _DAMAGED:
        day = date.fromisoformat(Path(entry.file).stem[-8:])
        return f"{RESOURCES}/repaired/{entry.ticker}_{day if alone else f'{day:%Y-%m}'}.parquet"
    return _ASSEMBLED if entry.file == _UNDATED else _public(entry.file)


def origin_of(name: str, dataset: Dataset, results: str, code: Code) -> Origin:
    kinds = {"simulate": Simulated, "source": Registered, "fetch": Fetched, "files": Origin}
    kind = next(kind for key, kind in kinds.items() if getattr(dataset, key))
    return kind(name, dataset, results, code)
