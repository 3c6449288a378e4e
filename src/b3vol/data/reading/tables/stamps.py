"""Date and time columns as the market's wall clock, in microseconds since 1970."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Ints, Mask
from b3vol.data.dates import readings
from b3vol.data.reading.records import DAY, MICRO
from b3vol.data.reading.tables.cells import Cells, Words, to_mask
from b3vol.data.reading.tables.conventions import Evidence
from b3vol.data.reading.tables.stamp_parts import Parts, split_stamps
from b3vol.data.reading.tables.strings import bytes_of, holds_any

_PLAIN_ISO = r"\d{4}-\d\d-\d\d([ T][\d:.]{5,15})?"
_COMPACT_TIME = r"^(\d\d?)(\d\d)(\d\d)$"
# YYYYMMDDHHMM, perhaps with seconds. As counts from 1970, such numbers would be in 1976 or 2033.
COMPACT_STAMP = (
    r"^((?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)[ T_]?([0-2]\d)(?:([0-5]\d)(?:([0-5]\d)(\d{3})?)?)?$"
)
_EPOCH = r"^(\d{9,10}([.,]\d+)?|\d{12,13}|\d{15,16}|\d{18,19})$"
_SPREADSHEET_SERIAL = r"^[2-6]\d{4}([.,]\d+)?$"
_SERIAL_OF_1970 = 25_569
_EITHER_ORDER = (
    "is ambiguous: day and month may come in either order, and no other row settles it. "
    "Set `date_order: dmy` or `date_order: mdy` for the dataset"
)
_EARLIEST_EPOCH = 10 * 365 * DAY
_ORDINAL_OF_1970 = date(1970, 1, 1).toordinal()
_EARLIEST_DATE = (date(1900, 1, 1).toordinal() - _ORDINAL_OF_1970) * DAY


class Stamps(NamedTuple):
    """Stamps as written, with those that have a time of day and those that name a zone marked.

    `offsets` are those zones' leads over UTC. `is_epoch` says that they count from 1970.
    """

    values: Ints
    timed: Mask
    zoned: Mask
    offsets: Ints | int = 0
    is_epoch: bool = False


def date_order_evidence(chunks: Iterable[Cells], column: int) -> Evidence:
    """Find whether dates are `dmy` or `mdy`, from the first that allows only one of them."""
    doubt = ""
    for cells in chunks:
        if pa.types.is_temporal(cells.columns[column].type):
            break
        if _plain_iso(written := _text(cells, column)):
            if doubt:
                continue
            break
        dates = split_stamps(written).date
        for code, text in enumerate(dates.texts):
            if len(found := readings(text)) == 1:
                line = cells.lines[np.argmax(dates.codes == code)]
                return Evidence(next(iter(found)), f"line {line} has {text}")
            if not doubt and len(set(found.values())) == 2:
                doubt = cells.complaint(column, dates.codes == code, _EITHER_ORDER)
        if not doubt and not any(text[1:3].strip("0123456789") for text in dates.texts):
            break  # Year-first dates and counts of seconds have no order to settle.
    return Evidence(doubt=doubt)


def in_timezone(stamps: Stamps, timezone: str, file_timezone: str | None) -> Ints:
    """Move stamps to the clock of `timezone`. `file_timezone` is that of those that name none."""
    values, zoned = stamps.values.copy(), stamps.zoned
    if zoned.any():
        values[zoned] = _wall_clock((values - stamps.offsets)[zoned], timezone)
    if file_timezone not in (None, timezone):
        local = pa.array(values[~zoned], pa.timestamp("us"))
        utc = pc.assume_timezone(local, file_timezone, ambiguous="earliest", nonexistent="latest")
        values[~zoned] = _wall_clock(utc.cast(pa.int64()).to_numpy(), timezone)
    return values


def parse_stamps(cells: Cells, date_column: int, column: int, order: str) -> Stamps:
    """Read the times in `column`: timestamps, counts since 1970, serial numbers, or text."""
    values = cells.columns[column]
    every = np.ones(len(cells), dtype=bool)
    if pa.types.is_timestamp(values.type) and not values.null_count:
        zone = values.type.tz
        counts = values.cast(pa.timestamp("us", zone), safe=False).cast(pa.int64()).to_numpy()
        stamps = _wall_clock(counts, zone) if zone else counts
        return Stamps(stamps, every, every if zone else ~every, stamps - counts)
    text = _text(cells, column)
    if column == date_column and (found := _plain_iso(text)):
        return found
    if _all_match(text, COMPACT_STAMP):
        text = _spelled_out(text)
    elif _all_match(text, _EPOCH):
        stamps = _epoch(text)
        cause = "is no known form of a time; as a count from 1970, it would be before 1980"
        cells.refuse(column, stamps < _EARLIEST_EPOCH, cause)
        return Stamps(stamps, every, ~every, is_epoch=True)
    if column == date_column and _all_match(text, _SPREADSHEET_SERIAL):
        stamps = _serial(text)
        return Stamps(stamps, stamps % DAY != 0, ~every)
    if column != date_column and not holds_any(text[:1], ":"):
        text = pc.replace_substring_regex(text, _COMPACT_TIME, r"\1:\2:\3")
    parts = split_stamps(text)
    if column != date_column:
        cells.refuse(column, ~parts.timed, "is not a time")
    elif not any(parts.date.texts):
        advice = "Name the column of dates with the `columns` setting, or --column date=HEADER"
        cells.refuse(column, parts.timed, f"is a time with no date. {advice}")
    if column == date_column or all(parts.date.texts):
        days = _days(cells, column, parts.date, order)
    else:
        days = _days(cells, date_column, split_stamps(_text(cells, date_column)).date, order)
    stamps = days * DAY + _time_of_day(cells, column, parts)
    return Stamps(stamps, parts.timed, parts.zone.map(bool), parts.zone.map(_offset))


def _plain_iso(text: pa.Array) -> Stamps | None:
    """Let Arrow read ISO stamps without a zone, which it does five times as fast as we can."""
    if not re.fullmatch(_PLAIN_ISO, text[0].as_py()):
        return None
    try:
        stamps = text.cast(pa.timestamp("us")).to_numpy().view(np.int64)
    except pa.ArrowInvalid:
        return None
    lengths = np.diff(bytes_of(text)[1])
    # Arrow also takes an hour without its minutes, and any year.
    if (lengths == len("2020-01-02 10")).any() or stamps.min() < _EARLIEST_DATE:
        return None
    return Stamps(stamps, lengths > len("2020-01-02"), np.zeros(len(text), bool))


def _text(cells: Cells, column: int) -> pa.Array:
    if not pa.types.is_floating(cells.columns[column].type):
        return cells.text(column)
    # Arrow would write a count of seconds with an exponent.
    values = cells.columns[column].fill_null(0).to_pylist()
    return pa.array([f"{value:.10f}".rstrip("0").rstrip(".") for value in values])


def _spelled_out(compact: pa.Array) -> pa.Array:
    """Write YYYYMMDDHHMM and the like with the separators that any other stamp has."""
    text = pc.replace_substring_regex(compact, COMPACT_STAMP, r"\1 \2:\3:\4.\5")
    return pc.utf8_rtrim(pc.replace_substring(text, "::", ":00"), ":.")


def _all_match(text: pa.Array, pattern: str) -> bool:
    # The first cell nearly always decides, and spares matching the rest.
    if not re.match(pattern, text[0].as_py()):
        return False
    return bool(to_mask(pc.match_substring_regex(text, pattern)).all())


def _days(cells: Cells, column: int, dates: Words, order: str) -> Ints:
    if all(re.match(_SPREADSHEET_SERIAL, text) for text in dates.texts):
        return _serial(pa.array(dates.texts))[dates.codes] // DAY
    ordinals = dates.map(lambda text: _ordinal(text, order))
    too_early = ordinals < date(1900, 1, 1).toordinal()
    cells.refuse(column, too_early, "is not a date, or a date and time")
    return ordinals - _ORDINAL_OF_1970


@lru_cache(maxsize=2**15)
def _ordinal(text: str, order: str) -> int:
    return readings(text).get(order, date.min).toordinal()


def _time_of_day(cells: Cells, column: int, parts: Parts) -> Ints:
    hour = parts.hour
    bad = (hour > 23) | (parts.minute > 59) | (parts.second > 59)
    if any(parts.half.texts):
        twelve_hour = parts.half.map(bool)
        bad |= twelve_hour & (hour > 12)
        afternoon = parts.half.map(lambda text: 12 if text.lower() == "pm" else 0)
        hour = np.where(twelve_hour, hour % 12 + afternoon, hour)
    cells.refuse(column, bad, "is not a time")
    return ((hour * 60 + parts.minute) * 60 + parts.second) * MICRO + parts.fraction


def _offset(zone: str) -> int:
    zone = zone.lstrip("ZUTCGM").replace(":", "")
    if not zone:
        return 0
    digits = zone[1:]
    hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
    return (-1 if zone[0] == "-" else 1) * (int(hours) * 60 + int(minutes)) * 60 * MICRO


def _epoch(text: pa.Array) -> Ints:
    """Read seconds, milli-, micro- or nanoseconds since 1970, told apart by their size."""
    if holds_any(text, ".,"):
        return np.rint(_floats(text) * MICRO).astype(np.int64)
    counts = text.cast(pa.uint64()).to_numpy().astype(np.int64)
    sizes = [counts < 10**10, counts < 10**13, counts < 10**16]
    return np.select(sizes, [counts * MICRO, counts * 1000, counts], counts // 1000)


def _serial(text: pa.Array) -> Ints:
    # A spreadsheet's days are exact to the millisecond and no further.
    return np.rint((_floats(text) - _SERIAL_OF_1970) * 86_400_000).astype(np.int64) * 1000


def _floats(text: pa.Array) -> np.ndarray:
    return pc.replace_substring(text, ",", ".").cast(pa.float64()).to_numpy()


def _wall_clock(utc: Ints, timezone: str) -> Ints:
    local = pc.local_timestamp(pa.array(utc, pa.timestamp("us", timezone)))
    return local.cast(pa.int64()).to_numpy()
