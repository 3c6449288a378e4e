"""Checks on each ticker's days, whatever files they came from. Each fault gets one warning."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.common.listing import counted
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import READY_MADE, Day
from b3vol.data.frozen import frozen_runs, repeated_days
from b3vol.data.hours import Schedule, short_hours, to_clock, trading_days
from b3vol.data.tickers import is_simulated
from b3vol.data.units import usual_deviation

ASSUMED_HOURS = "assumed hours"
_FEWEST_DAYS_OF_AN_EXPORT = 5
_SEAM_DEVIATIONS, _LEAST_SEAM = 6, 0.03


class Source(NamedTuple):
    file: str
    adjusted_for: str


class Series(NamedTuple):
    """Every ticker's days, by ticker and day. `codes` and `readings` are positions in the lists."""

    tickers: Sequence[str]
    codes: Ints
    dates: np.ndarray
    opens: Floats
    values: Floats
    readings: Ints


class SeriesChecks:
    """`on_files` has what only the reader can tell. The workflow finds `on_days` for itself."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.on_files, self.on_days = WarningLog(), WarningLog()
        self._seen: dict[str, list[tuple[int, float, float, int]]] = defaultdict(list)

    def add(self, day: Day, reading: int) -> None:
        """Check a day of trades or bars, most of whose rows are from this reading."""
        kind = day.kind
        opening = float(day["open" if kind == "bars" else "price"][0])
        self._seen[day.ticker].append((day.day.toordinal(), opening, day.closing_price, reading))
        if math.isnan(opening) and np.isfinite(day["open"]).any():
            text = "the first bar has no open, so its return is left out"
            self.on_files.add(f"{day.ticker} {day.day}", text)
        if self.schedule.is_assumed(day.day, day.ticker) and not is_simulated(day.ticker):
            hours = f"{to_clock(day.open)}-{to_clock(day.close)}"
            text = f"the hours, {hours}, are assumed for want of a record; set `hours` if you know"
            self.on_files.add(f"{day.ticker} {day.day}", text, ASSUMED_HOURS)
        if short := short_hours(kind, len(day), day.span, (day.open, day.close)):
            text = f"{short}, so the day's variance may be too low"
            self.on_days.add(f"{day.ticker} {day.day}", text)

    def added(self) -> Series:
        """The days that were added."""
        rows = np.array([row for rows in self._seen.values() for row in rows]).reshape(-1, 4)
        codes = np.arange(len(self._seen)).repeat(list(map(len, self._seen.values())))
        dates = (rows[:, 0].astype(int) - date(1970, 1, 1).toordinal()).astype("datetime64[D]")
        return Series(
            list(self._seen), codes, dates, rows[:, 1], rows[:, 2], rows[:, 3].astype(int)
        )

    def conclude(self, kind: str, series: Series, sources: Sequence[Source]) -> None:
        """Check each whole series. `sources` describes the readings."""
        if not len(series.codes):
            return
        if calendar := self.schedule.calendar:
            span = series.dates.min().item(), series.dates.max().item()
            sessions = np.array(trading_days(*span, calendar), "datetime64[D]")
            for row in np.flatnonzero(~np.isin(series.dates.view(int), sessions.view(int))):
                ticker, day = series.tickers[series.codes[row]], series.dates[row].item()
                text = f"has rows on a {day:%A} when the market was closed; check its dates"
                self.on_days.add(f"{ticker} {day}", f"{text}, or set `calendar`", "closed day")
        starts = np.flatnonzero(np.diff(series.codes, prepend=-1, append=-1))
        for start, end in pairwise(starts.tolist()):
            if end - start < _FEWEST_DAYS_OF_AN_EXPORT:
                continue
            ticker, own = series.tickers[series.codes[start]], slice(start, end)
            dates, opens, values = series.dates[own], series.opens[own], series.values[own]
            if runs := frozen_runs(repeated_days(kind, opens, values)):
                self.on_days.add(ticker, _describe_frozen(kind, dates, runs), "frozen")
            if kind not in READY_MADE:
                for first, text in _seams(series.readings[own], sources, opens, values):
                    self.on_files.add(f"{ticker} {dates[first]}", text, "seam")


def _describe_frozen(kind: str, dates: np.ndarray, runs: list[range]) -> str:
    longest = max(runs, key=len)
    what = {"returns": "price", "variances": "variance"}.get(kind, "close")
    text = (
        f"the {what} is frozen for {len(longest)} days, from {dates[longest[0]]} to "
        f"{dates[longest[-1]]}, as when a source fills in a halt"
    )
    if len(runs) > 1:
        text += f", and in {counted(len(runs) - 1, 'shorter run')}"
    return f"{text}. Forecasts leave such days out"


def _seams(
    readings: Ints, sources: Sequence[Source], opens: Floats, closes: Floats
) -> Iterator[tuple[int, str]]:
    """Yield the rows at which one export gives way to another that seems to be on another scale."""
    firsts = np.flatnonzero(np.diff(readings)) + 1
    if not len(firsts):
        return
    lengths = np.diff([0, *firsts, len(readings)]).tolist()
    limit = max(_SEAM_DEVIATIONS * usual_deviation(np.diff(np.log(closes))), _LEAST_SEAM)
    for number, first in enumerate(firsts.tolist()):
        before, after = sources[readings[first - 1]], sources[readings[first]]
        ratio = (opens[first] if opens[first] > 0 else closes[first]) / closes[first - 1]
        where = f"where {after.file} follows {before.file}"
        adjustments = {before.adjusted_for, after.adjusted_for}
        # Among files of a day or two, every large move would fall between two of them.
        are_exports = max(lengths[number : number + 2]) >= _FEWEST_DAYS_OF_AN_EXPORT
        if "nothing" in adjustments and adjustments & {"splits", "everything"}:
            yield first, f"{where}, adjusted and unadjusted prices are joined"
        elif are_exports and adjustments != {"nothing"} and abs(np.log(ratio)) > limit:
            text = f"the price leaps by a ratio of {ratio:.4g} {where}"
            yield first, f"{text}. If the two are adjusted differently, that move is false"
