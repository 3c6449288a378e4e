"""From raw files to trading days, with every row accounted for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from b3vol.data.archives import members
from b3vol.data.days import Day
from b3vol.data.hours import Schedule
from b3vol.data.layouts import recognise
from b3vol.data.reconcile import reconcile
from b3vol.data.records import DAY, MICRO, Fate, Options, Reading, Records, condemn
from b3vol.data.spool import Spool
from b3vol.errors import InputError

_FIRST_DAY = date(1970, 1, 1)
COUNT_COLUMNS = {"file": str, "ticker": str, "day": str, "fate": str, "rows": int}


@dataclass
class Ingestion:
    """Read `days()` to the end; `counts` then has one row per file, ticker, day and fate."""

    files: Sequence[Path]
    options: Options = field(default_factory=Options)
    schedule: Schedule = field(default_factory=Schedule)
    # What the register says that a file without a ticker column holds.
    known_tickers: dict[str, str] = field(default_factory=dict)
    counts: list[tuple[str, str, str, str, int]] = field(default_factory=list)
    readings: list[tuple[str, Reading]] = field(default_factory=list)

    def days(self) -> Iterator[Day]:
        spool: Spool[tuple[str, int]] = Spool()
        for path in self.files:
            options = replace(self.options, ticker=self.known_tickers.get(str(path)))
            for member in members(path):
                self._spool(member.label, recognise(member, path.name, options), spool)
        for (ticker, day_number), pieces in spool.drain():
            day = self._trade_day(ticker, _FIRST_DAY + timedelta(day_number), pieces)
            if len(day):
                yield day

    def _spool(self, label: str, reading: Reading, spool: Spool[tuple[str, int]]) -> None:
        rows = 0
        for ticker, records in reading.rows:
            rows += len(records)
            day_numbers = records["stamp"] // DAY
            if (day_numbers == day_numbers[0]).all():
                spool.add((ticker, int(day_numbers[0])), len(self.readings), records)
                continue
            order = np.argsort(day_numbers, kind="stable")
            for part in np.split(order, np.flatnonzero(np.diff(day_numbers[order])) + 1):
                spool.add((ticker, int(day_numbers[part[0]])), len(self.readings), records[part])
        if not rows and not reading.skipped.total():
            raise InputError(f"{label}: the file is empty below its header")
        self.counts += [(label, "", "", fate, count) for fate, count in reading.skipped.items()]
        self.readings.append((label, reading))

    def _trade_day(self, ticker: str, day: date, pieces: dict[int, Records]) -> Day:
        opens, closes = self.schedule.session(day)
        trades = reconcile(list(pieces.values()))
        for source, piece in pieces.items():
            clock = piece["stamp"] % DAY
            condemn(piece, clock < opens * MICRO, Fate.BEFORE_OPEN)
            condemn(piece, clock > closes * MICRO, Fate.AFTER_CLOSE)
            self._count(source, ticker, day, piece)
        seconds = trades["stamp"] % DAY / MICRO
        session = slice(np.searchsorted(seconds, opens), np.searchsorted(seconds, closes, "right"))
        columns = {name: np.ascontiguousarray(trades[name]) for name in ("price", "quantity")}
        return Day(ticker, day, opens, closes, {"seconds": seconds, **columns}).where(session)

    def _count(self, source: int, ticker: str, day: date, piece: Records) -> None:
        label = self.readings[source][0]
        for fate, rows in enumerate(np.bincount(piece["fate"]).tolist()):
            if rows:
                self.counts.append((label, ticker, day.isoformat(), Fate(fate).name.lower(), rows))

    def totals(self) -> Counter[str]:
        totals: Counter[str] = Counter()
        for *_, fate, rows in self.counts:
            totals[fate] += rows
        return totals
