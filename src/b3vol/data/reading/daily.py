"""Settling the rows of daily data, for all tickers and days at once."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Ints
from b3vol.data.daily_rows import ADJUSTMENTS, DailyRows
from b3vol.data.days import MAIN_COLUMN, READY_MADE
from b3vol.data.reading.joins import DAYS_COMPARED, Overlaps
from b3vol.data.reading.records import DAY, Fate, Reading, Records, to_date

# A ticker's rows from one reading.
Piece = tuple[str, Reading, Records]
_PRICES = ("open", "high", "low", "close")


class Fates(NamedTuple):
    """Each row that was read, by ticker and day. `readings` are positions among the source's."""

    tickers: list[str]
    codes: Ints
    dates: np.ndarray
    readings: Ints
    fates: Ints


def settle_daily(
    pieces: Sequence[Piece], readings: Sequence[Reading], adjusted_for: Sequence[str]
) -> tuple[DailyRows, Fates]:
    """Keep one valid row for each ticker and day: the later file's, and in it the first.

    `adjusted_for` says what each reading's prices are adjusted for.
    """
    kind, tickers = readings[0].kind, sorted({ticker for ticker, _, _ in pieces})
    code_of = {ticker: code for code, ticker in enumerate(tickers)}
    place_of = {reading: place for place, reading in enumerate(readings)}
    sizes = [len(records) for _, _, records in pieces]
    codes = np.array([code_of[ticker] for ticker, _, _ in pieces], np.int32).repeat(sizes)
    places = np.array([place_of[reading] for _, reading, _ in pieces], np.int32).repeat(sizes)

    def joined(field: str) -> np.ndarray:
        return np.concatenate([np.empty(0, int), *(records[field] for _, _, records in pieces)])

    days = joined("stamp") // DAY
    order = np.lexsort((-places, days, codes))
    codes, days, places = codes[order], days[order], places[order]
    fates = joined("fate")[order].astype(np.int8)
    columns = {name: joined(name)[order].astype(float) for name in READY_MADE.get(kind, _PRICES)}
    values = columns[MAIN_COLUMN[kind]]
    if kind == "daily":
        fates[(fates == Fate.KEPT) & ~(np.isfinite(values) & (values > 0))] = Fate.BAD_PRICE
        for prices in columns.values():
            # Sources write a zero for a price that they lack.
            prices[prices <= 0] = np.nan

    valid = np.flatnonzero(fates == Fate.KEPT)
    is_first = (np.diff(codes[valid], prepend=-1) != 0) | (np.diff(days[valid], prepend=0) != 0)
    kept, others = valid[is_first], valid[~is_first]
    winners = kept[kept.searchsorted(others) - 1]
    fates[others] = np.where(values[others] == values[winners], Fate.DUPLICATE, Fate.CONFLICTING)
    found = Fates(tickers, codes, days.astype("datetime64[D]"), places, fates)
    if kind == "daily" and len(others):
        _check_overlaps(found, readings, values[winners] / values[others], others, winners)
    adjustments = np.array(list(map(ADJUSTMENTS.index, adjusted_for)), np.int8)[places]
    rows = DailyRows(kind, tickers, codes, found.dates, adjustments, columns)
    return rows if len(kept) == len(rows) else rows.where(fates == Fate.KEPT), found


def _check_overlaps(
    found: Fates, readings: Sequence[Reading], ratios: np.ndarray, losers: Ints, winners: Ints
) -> None:
    """`ratios` are the closes of the later files, which won, over those of the rows that lost."""
    overlaps, compared = Overlaps(), defaultdict[tuple[int, int, int], int](int)
    keys = found.codes[losers], found.readings[losers], found.readings[winners]
    for at, key in enumerate(zip(*(key.tolist() for key in keys), strict=True)):
        code, earlier, later = key
        if earlier != later and compared[key] < DAYS_COMPARED:
            compared[key] += 1
            day = to_date(found.dates[losers[at]].astype(int))
            overlaps.compare(
                found.tickers[code], readings[earlier], readings[later], day, ratios[at]
            )
    is_kept = found.fates == Fate.KEPT
    pairs = found.codes[is_kept].astype(np.int64) * len(readings) + found.readings[is_kept]
    for code, place in zip(*np.divmod(np.unique(pairs), len(readings)), strict=True):
        overlaps.contributing.add((found.tickers[code], readings[place]))
    overlaps.conclude()
