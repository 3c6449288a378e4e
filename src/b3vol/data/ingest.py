"""From raw files to trading days, with every row accounted for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, get_type_hints

import numpy as np

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.hours import B3_CALENDAR
from b3vol.data.reading.archives import Member, members
from b3vol.data.reading.dropped_rows import describe_dropped_rows
from b3vol.data.reading.duplicates import Disagreement
from b3vol.data.reading.layouts import recognise
from b3vol.data.reading.records import DAY, Fate, Options, Reading, to_date
from b3vol.data.reading.sessions import BUILDERS, auction_rows, price_flips
from b3vol.data.reading.spool import Spool
from b3vol.errors import InputError, shortage


class RowCount(NamedTuple):
    file: str
    ticker: str  # Empty, as is `day`, for rows that belong to no wanted ticker.
    day: str
    fate: str
    rows: int


COUNT_COLUMNS = get_type_hints(RowCount)
MOST_TICKER_DAYS = 300_000


class _TooLarge(InputError):
    """The job holds too much data. No one file is at fault, so none is skipped for it."""


@dataclass
class Ingestion:
    """Reads files into trading days, and counts the rows that are kept and dropped.

    Parameters
    ----------
    files : list of Path
        Files or archives that hold one kind of data: trades, bars or daily prices.
    options : Options, optional
        The tickers, the trading hours, and how to read an ambiguous file.
    known_tickers : dict, optional
        By path, the ticker of a file that has no ticker column.
    unreadable : dict, optional
        If given, a file that cannot be read is skipped, and its error is put here.

    Examples
    --------
    >>> ingestion = Ingestion([Path("examples/SIM1_trades.csv.gz")])
    >>> (day,) = ingestion.days()
    >>> day.ticker, len(day), ingestion.totals()["kept"]
    ('SIM1', 9872, 9872)
    """

    files: Sequence[Path | Member]
    options: Options = field(default_factory=Options)
    known_tickers: dict[str, str] = field(default_factory=dict)
    counts: list[RowCount] = field(default_factory=list)
    readings: list[tuple[str, Reading]] = field(default_factory=list)
    unreadable: dict[str, str] | None = None
    auction_rows: int = 0
    # The ticker, day and description of each day whose prices jump between distant levels.
    flips: list[tuple[str, str, str]] = field(default_factory=list)

    def days(self, by_date: bool = False) -> Iterator[Day]:
        """Yield the days by ticker or by date, and raise `InputError` for an unusable file.

        `counts`, `totals` and `warnings` are complete only after the last day.
        """
        spool = Spool()
        for path in self.files:
            self._read(path, spool)
        self._check_kinds()
        self._check_names()
        for (ticker, day_number), pieces in spool.drain(by_date):
            when = to_date(day_number)
            kind, schedule = self.kind, self.options.schedule
            if kind != "daily" and schedule.calendar != B3_CALENDAR and not schedule.periods:
                raise InputError(
                    f"{self.readings[0][0]}: only B3's hours are known. Set this market's `hours`."
                )
            session = schedule.session(when, ticker)
            try:
                day = BUILDERS[kind](ticker, when, session, list(pieces.values()))
            except Disagreement as error:
                first, second = (self.readings[list(pieces)[i]][0] for i in error.args[:2])
                raise InputError(
                    f"{first} and {second}: disagree on the price of {error.args[2]:,} trades of "
                    f"{ticker} on {when}, as a corrected copy and its original do. Remove one."
                ) from None
            self.auction_rows += sum(auction_rows(piece, session) for piece in pieces.values())
            for source, piece in pieces.items():
                key = self.readings[source][0], ticker, str(when)
                for fate, rows in enumerate(np.bincount(piece["fate"]).tolist()):
                    if rows:
                        self.counts.append(RowCount(*key, Fate(fate).name.lower(), rows))
            if len(day):
                if flips := price_flips(day):
                    self.flips.append((ticker, when.isoformat(), flips))
                yield day

    def _read(self, path: Path | Member, spool: Spool) -> None:
        options = replace(self.options, ticker=self.known_tickers.get(str(path)))
        with self._skipping_unreadable(str(path), spool):
            for member in members(path):
                with self._skipping_unreadable(member.label, spool):
                    self._spool(member.label, recognise(member, options), spool)

    @contextmanager
    def _skipping_unreadable(self, label: str, spool: Spool) -> Iterator[None]:
        """If a file fails and may be skipped, forget all that was read from it."""
        readings, counts = len(self.readings), len(self.counts)
        try:
            yield
        except InputError as error:
            if self.unreadable is None or isinstance(error, _TooLarge) or shortage(error):
                raise
            self.unreadable[label] = str(error)
            del self.readings[readings:], self.counts[counts:]
            spool.forget_from(readings)

    def _check_kinds(self) -> None:
        for label, reading in self.readings:
            first_label, first = self.readings[0]
            if reading.kind != first.kind:
                raise InputError(
                    f"{label}: holds {reading.kind} data, and {first_label} holds {first.kind} "
                    "data. Give each kind its own dataset."
                )

    def _check_names(self) -> None:
        """Refuse to guess a file's ticker when other files have theirs in their names."""
        named = {is_named: label for label, is_named in self.options.named.items()}
        if len(named) == 2:
            raise InputError(
                f"{named[False]}: has no ticker column, and unlike {named[True]} is not named "
                f"after a ticker. Put {self.options.tickers[0]} in its name, or leave it out."
            )

    def _spool(self, label: str, reading: Reading, spool: Spool) -> None:
        rows = 0
        for ticker, records in reading.rows:
            rows += len(records)
            day_numbers = records["stamp"] // DAY
            if (day_numbers == day_numbers[0]).all():
                spool.add((ticker, int(day_numbers[0])), len(self.readings), records)
                continue
            order = np.argsort(day_numbers, kind="stable")
            records, day_numbers = records.take(order), day_numbers[order]
            edges = [0, *(np.flatnonzero(np.diff(day_numbers)) + 1).tolist(), len(order)]
            for start, end in pairwise(edges):
                spool.add((ticker, int(day_numbers[start])), len(self.readings), records[start:end])
            if len(spool) > MOST_TICKER_DAYS:
                raise _TooLarge(
                    f"{label}: one job would hold over {MOST_TICKER_DAYS:,} days of tickers. "
                    "List the dataset's `tickers`, or give it a smaller `batch`."
                )
        if not rows and not reading.skipped.total():
            raise InputError(f"{label}: the file is empty below its header")
        self.counts += [RowCount(label, "", "", f, n) for f, n in reading.skipped.items() if n]
        self.readings.append((label, reading))

    @property
    def kind(self) -> str:
        return self.readings[0][1].kind

    def tickers(self) -> set[str]:
        return {count.ticker for count in self.counts if count.ticker}

    def totals(self) -> Counter[str]:
        """Count the rows by fate: `kept`, or the reason for dropping them."""
        totals: Counter[str] = Counter()
        for count in self.counts:
            totals[count.fate] += count.rows
        return totals

    def file_warnings(self) -> WarningLog:
        """Collect what the readers noticed about each file, such as columns left unread."""
        warnings = WarningLog()
        for label, reading in self.readings:
            for note in reading.notes:
                warnings.add_distinct(label, note)
        return warnings

    def warnings(self) -> WarningLog:
        """Collect the warnings about mixed prices, dropped rows and each file."""
        warnings = WarningLog()
        if self.flips:
            (ticker, day, text), *others = self.flips
            more = f" (and on {len(others):,} more days)" if others else ""
            warnings.add(f"{ticker} {day}", text + more)
        if dropped := describe_dropped_rows(self.totals(), self.auction_rows):
            warnings.add("", dropped)
        warnings.extend(self.file_warnings())
        return warnings
