"""From raw files to trading days, with every row accounted for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np

from b3vol.common.progress import progress
from b3vol.common.warning_log import WarningLog
from b3vol.data.daily_rows import DailyRows
from b3vol.data.days import INTRADAY, MAIN_COLUMN, Day
from b3vol.data.hours import B3_CALENDAR
from b3vol.data.reading.account import ADJUSTED_FOR, Entry
from b3vol.data.reading.account_summary import file_warnings, hours_entries, row_entries
from b3vol.data.reading.archives import Member
from b3vol.data.reading.auction import closing_auction
from b3vol.data.reading.daily import settle_daily
from b3vol.data.reading.dropped_rows import describe_dropped_rows
from b3vol.data.reading.duplicates import Disagreement
from b3vol.data.reading.intake import Intake, check_size
from b3vol.data.reading.joins import Overlaps
from b3vol.data.reading.records import Fate, Options, Reading, Records, to_date
from b3vol.data.reading.row_counts import RowCount, RowCounts
from b3vol.data.reading.series_checks import Series, SeriesChecks, Source
from b3vol.data.reading.sessions import BUILDERS, price_flips
from b3vol.errors import InputError


@dataclass
class Ingestion:
    """Reads files into trading days, and counts the rows that are kept and dropped.

    Parameters
    ----------
    files : list of Path
        Files or archives that hold one kind of data, such as trades or daily prices.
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
    readings: list[tuple[str, Reading]] = field(default_factory=list, init=False)
    unreadable: dict[str, str] | None = None
    auction_rows: int = 0
    # The ticker, day and description of each day whose prices jump between distant levels.
    flips: list[tuple[str, str, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._checks = SeriesChecks(self.options.schedule)
        self._counts = RowCounts()

    @cached_property
    def _intake(self) -> Intake:
        """Read all the files, once."""
        intake = Intake(self.files, self.options, self.known_tickers, self.unreadable)
        self.readings += [(reading.account.file, reading) for reading in intake.readings]
        self._sources = [Source(file, self._adjusted_for(read)) for file, read in self.readings]
        for file, reading in self.readings:
            self._counts.add_skipped(file, reading.account.skipped)
        return intake

    @property
    def kind(self) -> str:
        """The kind of data. Asking for it reads the files."""
        return self._intake.readings[0].kind

    def days(self, by_date: bool = False) -> Iterator[Day]:
        """Yield the days by ticker or by date, and raise `InputError` for an unusable file.

        `counts`, `totals`, `account` and `warnings` are complete only after the last day.
        """
        if not self._intake.readings:
            return
        if self.kind in INTRADAY:
            yield from self._intraday_days(by_date)
        else:
            rows = self.daily_rows()
            check_size(self.readings[-1][0], len(rows))
            yield from rows.days(self.options.schedule, by_date)

    def daily_rows(self) -> DailyRows:
        """Return all of a source that is not intraday, as columns, in place of its `days`."""
        intake = self._intake
        adjustments = [source.adjusted_for for source in self._sources]
        rows, fates = settle_daily(intake.daily, intake.readings, adjustments)
        intake.daily.clear()
        self._counts.add_daily(fates, [source.file for source in self._sources])
        values = rows.columns[MAIN_COLUMN[rows.kind]]
        opens = rows.columns.get("open", np.broadcast_to(np.nan, len(rows)))
        readings = fates.readings[fates.fates == Fate.KEPT]
        series = Series(rows.tickers, rows.codes, rows.dates, opens, values, readings)
        self._checks.conclude(rows.kind, series, self._sources)
        return rows

    def _intraday_days(self, by_date: bool) -> Iterator[Day]:
        intake, schedule, overlaps = self._intake, self.options.schedule, Overlaps()
        if len(intake.spool) and schedule.calendar != B3_CALENDAR and not schedule.periods:
            raise InputError(
                f"{self.readings[0][0]}: only B3's hours are known. Set this market's `hours`."
            )
        places = {reading: place for place, reading in enumerate(intake.readings)}
        drained = intake.spool.drain(by_date)
        for (ticker, day_number), pieces in progress(drained, "days", len(intake.spool)):
            for reading, piece in pieces.items():
                if clock := intake.clocks.get(reading):
                    clock.apply(piece)
            day = self._day(ticker, to_date(day_number), pieces)
            source = self._count(day, pieces)
            if self.kind == "bars" and len(self.readings) > 1:
                overlaps.add(ticker, day.day, pieces)
            if source:
                if adjusted_for := self._sources[places[source]].adjusted_for:
                    day = replace(day, adjusted_for=adjusted_for)
                self._checks.add(day, places[source])
                if flips := price_flips(day):
                    self.flips.append((ticker, day.day.isoformat(), flips))
                yield day
        overlaps.conclude()
        self._checks.conclude(self.kind, self._checks.added(), self._sources)

    def _adjusted_for(self, reading: Reading) -> str:
        """Say what a file's prices are adjusted for, or "" if nothing tells."""
        account = reading.account
        if self.options.adjusted_for:
            account.forget(ADJUSTED_FOR)
            account.given(ADJUSTED_FOR, self.options.adjusted_for, "adjusted_for")
        elif reading.kind == "trades":
            account.add(ADJUSTED_FOR, "nothing", "inferred", "trades have the prices as they were")
        elif not account.find(ADJUSTED_FOR) and reading.kind in ("bars", "daily"):
            account.add(ADJUSTED_FOR, "unknown", "assumed", "no header tells; see `adjusted_for`")
        entry = account.find(ADJUSTED_FOR)
        return entry.value if entry and entry.status != "assumed" else ""

    def _day(self, ticker: str, when: date, pieces: dict[Reading, Records]) -> Day:
        schedule, rows = self.options.schedule, list(pieces.values())
        try:
            day = BUILDERS[self.kind](ticker, when, schedule.session(when, ticker), rows)
        except Disagreement as error:
            first, second = (list(pieces)[i].account.file for i in error.args[:2])
            raise InputError(
                f"{first} and {second}: disagree on the price of {error.args[2]:,} trades of "
                f"{ticker} on {when}, as a corrected copy and its original do. Remove one."
            ) from None
        # If every row was kept, none came after the close, where the auction is.
        if not len(day) or len(day) == sum(map(len, rows)):
            return day
        auction = closing_auction(rows, day.close, schedule.has_after_market(when, ticker))
        self.auction_rows += auction.rows
        return replace(day, auction=auction.price) if auction.rows else day

    def _count(self, day: Day, pieces: dict[Reading, Records]) -> Reading | None:
        """Count the day's rows by fate, and return the reading that gave most of those kept."""
        source, most = None, 0
        for reading, piece in pieces.items():
            fates = np.bincount(piece["fate"]).tolist()
            self._counts.add_day(reading.account.file, day.ticker, day.day, fates)
            if fates[Fate.KEPT] > most:
                source, most = reading, fates[Fate.KEPT]
        return source

    @property
    def counts(self) -> list[RowCount]:
        """The number of rows of each file, ticker, day and fate."""
        return self._counts.rows()

    def tickers(self) -> set[str]:
        return self._counts.tickers()

    def span(self) -> tuple[str, str]:
        """The first and the last day that has rows of a wanted ticker, kept or not."""
        return self._counts.span()

    def lost_days(self) -> list[tuple[str, str]]:
        """Each ticker and day all of whose rows were dropped, unless they were merely blank."""
        return self._counts.lost_days()

    def totals(self) -> Counter[str]:
        """Count the rows by fate: `kept`, or the reason for dropping them."""
        return self._counts.totals()

    def account(self) -> list[Entry]:
        """List what was used of the files and what was not, and each inference with its reason."""
        entries = [entry for _, reading in self.readings for entry in reading.account.entries]
        unwanted = {name for _, reading in self.readings for name in reading.account.other_tickers}
        entries.append(Entry("", "tickers", ", ".join(sorted(self.tickers())), "used"))
        if unwanted:
            names = ", ".join(sorted(unwanted))
            entries.append(Entry("", "tickers", names, "unused", "not asked for"))
        if self.readings and self.kind in INTRADAY:
            days = {(count.day, count.ticker) for count in self.counts if count.ticker}
            entries += hours_entries(self.options.schedule, days)
        return entries + row_entries(self.totals(), self.auction_rows)

    def file_warnings(self) -> WarningLog:
        """Collect what only the reader can notice, such as columns left unread."""
        warnings = file_warnings([reading.account for _, reading in self.readings])
        warnings.extend(self._checks.on_files)
        return warnings

    def warnings(self) -> WarningLog:
        """Collect the warnings about mixed prices, dropped rows, each file and each series."""
        warnings = WarningLog()
        if self.flips:
            (ticker, day, text), *others = self.flips
            more = f" (and on {len(others):,} more days)" if others else ""
            warnings.add(f"{ticker} {day}", text + more)
        if dropped := describe_dropped_rows(self.totals(), self.auction_rows):
            warnings.add("", dropped)
        warnings.extend(self.file_warnings())
        warnings.extend(self._checks.on_days)
        return warnings
