"""A dataset's batches, and the settings of the jobs that get and read each one."""

from collections.abc import Iterable, Mapping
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

# The registered files whose stamps are damaged, which a rule repairs.
DAMAGED_SOURCE = "petr4_2020"


class DatasetPlan:
    def __init__(self, name: str, settings: Dataset) -> None:
        self.name, self.settings = name, settings
        self.is_users_own = bool(settings.files or settings.fetch)
        # A ticker may hold characters that a path may not.
        self.tickers_by_slug = {slug(ticker): ticker for ticker in sorted(settings.tickers)}
        self.actions = [settings.actions] if settings.actions else []
        if settings.actions and not Path(settings.actions).is_file():
            raise InputError(f"datasets.{name}.actions: {settings.actions}: no such file")
        # What each batch holds: the user's files, registered files, or days to download.
        self.batches = self._batches()

    def label(self) -> str:
        if self.settings.label:
            return self.settings.label
        if self.settings.simulate:
            return "b3vol's simulated market"
        if self.settings.source:
            return f"public data set {self.settings.source}"
        return "trades downloaded from B3" if self.settings.fetch else f"dataset {self.name}"

    def links(self) -> dict[str, Any]:
        """What a job needs, beside the file of `actions`, to join one day to the next."""
        tickers = self.settings.tickers if self.actions and len(self.settings.tickers) == 1 else []
        return {**self.settings.plain("calendar", "dividends"), "tickers": tickers}

    def registered_files(self, batch: str) -> list[PublicFile]:
        """Those of a public data set's files that can hold the listed tickers."""
        files = [public_files()[name] for name in self.batches[batch]]
        return [file for file in files if file.ticker in ("", *self.settings.tickers)] or files

    def repair_period(self, file: PublicFile) -> str:
        """Damaged days are repaired a month at a time, unless the dataset is a single one."""
        ticker_and_day = _ticker_and_day(file)
        is_single = len(source_files(self.settings.source or "")) == 1
        return ticker_and_day if is_single else ticker_and_day.rpartition("-")[0]

    def simulate_settings(self, ticker_slug: str, batch: str) -> dict[str, Any]:
        market, (first, last) = self.settings.simulate, batch_span(batch)
        assert market
        return {
            "ticker": self.tickers_by_slug[ticker_slug],
            # Cut at the batch's end, so that a later end reruns only the last batch.
            "market": {**market.plain(), "end": min(market.end, last).isoformat()},
            "first": max(market.start, first).isoformat(),
            "hours": self.settings.reader()["hours"],
        }

    def fetch_settings(self, ticker_slug: str, batch: str) -> dict[str, Any]:
        fetch = self.settings.fetch
        assert fetch
        days = [day for day in self._days_to_fetch[ticker_slug] if day in self.batches[batch]]
        return {
            "ticker": self.tickers_by_slug[ticker_slug],
            "fetcher": fetch.plain("address", "archive", "timeout", "attempts", "pause"),
            "days": days,
            "required": [day for day in days if date.fromisoformat(day) in fetch.days],
        }

    def ingest_settings(self, batch: str, tickers_of_files: Mapping[str, str]) -> dict[str, Any]:
        """`tickers_of_files` has each raw file's ticker, or "" if it may hold any."""
        tickers = sorted(self.settings.tickers)
        reader = {**self.settings.reader(), "tickers": tickers}
        return {
            "reader": reader,
            "checksums": not self.settings.simulate,
            "known_tickers": dict(tickers_of_files) if self.settings.source else {},
            "span": [day.isoformat() for day in batch_span(batch)],
            "tickers_of_files": dict(tickers_of_files),
            "ticker_keys": self._ticker_keys(reader, tickers_of_files),
        }

    def _ticker_keys(self, reader: Mapping[str, Any], files: Mapping[str, str]) -> dict[str, str]:
        """For each ticker, a hash of what decides its rows. Other tickers mostly do not."""
        shared = [file for file in files if not files[file]]
        # But listing a ticker claims a file that is named after it and has no column of tickers.
        claims = [self._named_after.get(file) for file in shared]
        common = digest([{**reader, "tickers": None}, shared, claims])
        return {
            ticker: digest([common, [file for file in files if files[file] == ticker]])
            for ticker in reader["tickers"]
        }

    @cached_property
    def _named_after(self) -> dict[str, list[str]]:
        files = [file for files in self.batches.values() for file in files]
        return {file: list(tickers_in_name(file, self.settings.tickers)) for file in files}

    def _batches(self) -> dict[str, list[str]]:
        settings, key = self.settings, f"datasets.{self.name}"
        if settings.simulate:
            span = settings.simulate.start, settings.simulate.end
            return {batch: [] for batch in batch_period(*span, settings.batch or "month")}
        if settings.fetch:
            days = sorted({day for days in self._days_to_fetch.values() for day in days})
            if not days:
                raise InputError(f"{key}.fetch: the archive is empty; set `last` or `days`")
            return batch_files(days, settings.batch or "month", f"{key}.batch")
        if settings.source:
            files = sorted(file.file for file in source_files(settings.source))
        else:
            files = list(map(str, find_files(settings.files, f"{key}.files: ")))
        return batch_files(files, settings.batch, f"{key}.batch")

    @cached_property
    def _days_to_fetch(self) -> dict[str, list[str]]:
        """For each ticker, the days that are asked for and those that the archive already has."""
        fetch = self.settings.fetch
        assert fetch
        today, wanted = b3_today(), set(map(str, fetch.days))
        if fetch.last:
            recent = trading_days(today - timedelta(2 * fetch.last + 10), today - timedelta(1))
            wanted.update(map(str, recent[-fetch.last :]))
        days = {}
        for name in self.tickers_by_slug:
            archived = Path(fetch.archive, name).glob("????-??-??.zip")
            days[name] = sorted(wanted | {file.stem for file in archived})
        return days


def damaged_files(period: str) -> Iterable[PublicFile]:
    """The files that make up a period such as `PETR4_2020-06`."""
    return [f for f in source_files(DAMAGED_SOURCE) if _ticker_and_day(f).startswith(period)]


def _ticker_and_day(file: PublicFile) -> str:
    return f"{file.ticker}_{date.fromisoformat(Path(file.file).stem[-8:])}"
