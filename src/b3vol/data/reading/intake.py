"""Reading all the files of a source into a spool, and settling what they must agree on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from b3vol.common.progress import progress
from b3vol.data.days import INTRADAY
from b3vol.data.reading.archives import Member, members
from b3vol.data.reading.bar_clock import BarClock, BarEvidence, settle_clocks
from b3vol.data.reading.daily import Piece
from b3vol.data.reading.file_checks import FileChecks
from b3vol.data.reading.parts import readings
from b3vol.data.reading.records import DAY, Options, Reading, Records
from b3vol.data.reading.siblings import Siblings
from b3vol.data.reading.spool import Spool
from b3vol.errors import InputError, shortage

MOST_TICKER_DAYS = 300_000


class TooLarge(InputError):
    """The source holds too much data. No one file is at fault, so none is skipped for it."""


def check_size(file: str, ticker_days: int) -> None:
    """Refuse more days than can be handled one at a time."""
    if ticker_days > MOST_TICKER_DAYS:
        raise TooLarge(
            f"{file}: brings the source to over {MOST_TICKER_DAYS:,} days of tickers. "
            "Ask for fewer `tickers` at a time."
        )


class Intake:
    """If `unreadable` is given, a file that cannot be read is skipped, and its error put there."""

    def __init__(
        self,
        files: Sequence[Path | Member],
        options: Options,
        known_tickers: Mapping[str, str],
        unreadable: dict[str, str] | None,
    ) -> None:
        self.options = with_siblings(options, files)
        self.unreadable = unreadable
        # Trades and bars go to the spool. Daily rows are few enough to stay in memory.
        self.spool = Spool()
        self.daily: list[Piece] = []
        self.readings: list[Reading] = []
        self.clocks: dict[Reading, BarClock] = {}
        self._bars: dict[Reading, BarEvidence] = {}
        for path in progress(files, "files"):
            self._read(path, replace(self.options, ticker=known_tickers.get(str(path))))
        self._check_kinds()
        self._check_names()
        self._settle_clocks()

    def _read(self, path: Path | Member, options: Options) -> None:
        with self._skipping_unreadable(str(path)):
            for member in members(path):
                with self._skipping_unreadable(member.label):
                    for reading in readings(member, options):
                        self._take(reading)

    @contextmanager
    def _skipping_unreadable(self, label: str) -> Iterator[None]:
        """If a file fails and may be skipped, forget all that was read from it."""
        first = len(self.readings)
        try:
            yield
        except InputError as error:
            self._skip(label, self.readings[first:], error)

    def _skip(self, label: str, lost: list[Reading], error: InputError) -> None:
        if self.unreadable is None or isinstance(error, TooLarge) or shortage(error):
            raise error
        self.unreadable[label] = str(error)
        self.readings = [reading for reading in self.readings if reading not in lost]
        self.spool.forget(lost)
        self.daily = [piece for piece in self.daily if piece[1] not in lost]

    def _take(self, reading: Reading) -> None:
        self.readings.append(reading)
        checks = FileChecks(reading, kind_is_given=bool(self.options.kind))
        bars = BarEvidence(reading, self.options) if reading.kind == "bars" else None
        rows = 0
        for ticker, records in reading.rows:
            rows += len(records)
            checks.add(ticker, records)
            if bars:
                bars.add(ticker, records)
            if reading.kind in INTRADAY:
                self._spool(reading, ticker, records)
            else:
                self.daily.append((ticker, reading, records))
        if not rows and not reading.account.skipped.total():
            raise InputError(f"{reading.account.file}: the file is empty below its header")
        checks.conclude()
        if bars and rows:
            bars.conclude()
            self._bars[reading] = bars

    def _spool(self, reading: Reading, ticker: str, records: Records) -> None:
        # A bar that ends at midnight belongs to the day before.
        ends_a_bar = reading.kind == "bars" and self.options.stamp == "end"
        day_numbers = (records["stamp"] - ends_a_bar) // DAY
        if (day_numbers[1:] < day_numbers[:-1]).any():
            order = np.argsort(day_numbers, kind="stable")
            records, day_numbers = records.take(order), day_numbers[order]
        self.spool.add(reading, ticker, records, day_numbers)
        check_size(reading.account.file, len(self.spool))

    def _check_kinds(self) -> None:
        for first, other in pairwise(self.readings):
            if other.kind != first.kind:
                raise InputError(
                    f"{other.account.file}: holds {other.kind} data, and {first.account.file} "
                    f"holds {first.kind} data. Give each kind its own dataset."
                )

    def _check_names(self) -> None:
        """Refuse to guess a file's ticker when other files have theirs in their names."""
        entries = filter(None, (reading.account.find("ticker") for reading in self.readings))
        files = {entry.status: entry.file for entry in entries}
        if self.options.tickers and {"assumed", "inferred"} <= files.keys():
            raise InputError(
                f"{files['assumed']}: has no ticker column, and unlike {files['inferred']} is not "
                f"named after a ticker. Put {self.options.tickers[0]} in its name, or leave it out."
            )

    def _settle_clocks(self) -> None:
        by_form = defaultdict(list)
        for reading in filter(self._bars.__contains__, self.readings):
            by_form[reading.layout, reading.form, reading.stamps_the_start].append(reading)
        for siblings in by_form.values():
            try:
                clocks = settle_clocks([self._bars[reading] for reading in siblings])
                self.clocks.update(zip(siblings, clocks, strict=True))
            except InputError as error:
                others = f" Its {len(siblings) - 1} siblings go with it." if siblings[1:] else ""
                cause = error if self.unreadable is None else InputError(f"{error}{others}")
                self._skip(siblings[0].account.file, siblings, cause)


def with_siblings(options: Options, files: Sequence[Path | Member]) -> Options:
    """Return options under which a file that leaves a convention open takes it from the others."""

    def look_at_all() -> None:
        # Each file's faults are reported when its own turn comes.
        for path in files:
            with suppress(InputError):
                for member in members(path):
                    look_at(member)

    def look_at(member: Member) -> None:
        with suppress(InputError):
            for reading in readings(member, shared):
                next(reading.rows, None)

    shared = replace(options, siblings=Siblings(look_at_all))
    return shared
