"""Date and time columns as the market's wall clock, in microseconds since 1970."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Ints, Mask
from b3vol.data.dates import readings
from b3vol.data.reading.records import DAY, MICRO
from b3vol.data.reading.tables.cells import Cells, to_mask
from b3vol.data.reading.tables.stamp_parts import Parts, Words, split_stamps
from b3vol.data.reading.tables.strings import holds_any

_COMPACT_TIME = r"^(\d\d?)(\d\d)(\d\d)$"
EPOCH = r"^(\d{9,10}([.,]\d+)?|\d{12,13}|\d{15,16}|\d{18,19})$"
_SPREADSHEET_SERIAL = r"^[2-6]\d{4}([.,]\d+)?$"
_SERIAL_OF_1970 = 25_569
_ORDINAL_OF_1970 = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class StampColumns:
    """Either column may hold the whole stamp; with both, `date` gives the day."""

    date: int | None
    time: int | None

    @property
    def dated(self) -> int:
        column = self.time if self.date is None else self.date
        assert column is not None
        return column


def settle_date_order(
    chunks: Callable[[], Iterable[Cells]], columns: StampColumns, usual: str | None = None
) -> str:
    """`dmy` or `mdy`, from the first date that allows only one."""
    doubt = None
    for cells in chunks():
        if pa.types.is_temporal(cells.columns[columns.dated].type):
            return "dmy"
        dates = split_stamps(_text(cells, columns.dated)).date
        for code, text in enumerate(dates.texts):
            if len(found := readings(text)) == 1:
                return next(iter(found))
            if not doubt and len(set(found.values())) == 2:
                doubt = cells, dates.codes == code
        if not doubt and not any(text[1:3].strip("0123456789") for text in dates.texts):
            return "dmy"  # Year-first dates and counts of seconds have no order to settle.
    if doubt and not usual:
        doubt[0].refuse(
            columns.dated,
            doubt[1],
            "is ambiguous: day and month may come in either order, and no other row settles it. "
            "Set `date_order: dmy` or `date_order: mdy` for the dataset",
        )
    return usual or "dmy"


def parse_stamps(
    cells: Cells,
    columns: StampColumns,
    order: str,
    timezone: str | None = None,
    file_timezone: str | None = None,
    epoch_timezone: str = "UTC",
) -> tuple[Ints, Mask]:
    """The stamps, and which came with a time of day. No `timezone` leaves them as written.

    `file_timezone` is that of the times that name none. Without it, a count since 1970 is on the
    clock of `epoch_timezone`.
    """
    column = columns.dated if columns.time is None else columns.time
    stamps, timed, zoned, offsets = _as_written(cells, column, columns.dated, order)
    if zoned is None:
        zoned, file_timezone = np.zeros(len(cells), dtype=bool), file_timezone or epoch_timezone
    if timezone and zoned.any():
        stamps[zoned] = _wall_clock((stamps - offsets)[zoned], timezone)
    if timezone and file_timezone not in (None, timezone) and (naive := timed & ~zoned).any():
        local = pa.array(stamps[naive], pa.timestamp("us"))
        utc = pc.assume_timezone(local, file_timezone, ambiguous="earliest", nonexistent="latest")
        stamps[naive] = _wall_clock(utc.cast(pa.int64()).to_numpy(), timezone)
    return stamps, timed


def _as_written(
    cells: Cells, column: int, dated: int, order: str
) -> tuple[Ints, Mask, Mask | None, Ints | int]:
    """Stamps; which have a time; which name a zone (None for counts since 1970); their offsets."""
    values, every = cells.columns[column], np.ones(len(cells), dtype=bool)
    if pa.types.is_timestamp(values.type) and not values.null_count:
        zone = values.type.tz
        counts = values.cast(pa.timestamp("us", zone), safe=False).cast(pa.int64()).to_numpy()
        stamps = (_wall_clock(counts, zone) if zone else counts).copy()
        return stamps, every, every & bool(zone), stamps - counts
    text = _text(cells, column)
    if _all_match(text, EPOCH):
        return _epoch(text), every, None, 0
    if column == dated and _all_match(text, _SPREADSHEET_SERIAL):
        stamps = _serial(text)
        return stamps, stamps % DAY != 0, ~every, 0
    if column != dated and not holds_any(text[:1], ":"):
        text = pc.replace_substring_regex(text, _COMPACT_TIME, r"\1:\2:\3")
    parts = split_stamps(text)
    if column != dated:
        cells.refuse(column, ~parts.timed, "is not a time")
    elif not any(parts.date.texts):
        advice = "Name the column of dates with the `columns` setting, or --column date=HEADER"
        cells.refuse(column, parts.timed, f"is a time with no date. {advice}")
    if column == dated or all(parts.date.texts):
        days = _days(cells, column, parts.date, order)
    else:
        days = _days(cells, dated, split_stamps(_text(cells, dated)).date, order)
    stamps = days * DAY + _time_of_day(cells, column, parts)
    return stamps, parts.timed, parts.zone.given(), _each(parts.zone, _offset)


def _text(cells: Cells, column: int) -> pa.Array:
    values = cells.columns[column]
    if pa.types.is_floating(values.type):
        # Arrow would write a count of seconds with an exponent.
        return pa.array(
            [f"{value:.10f}".rstrip("0").rstrip(".") for value in values.fill_null(0).to_pylist()]
        )
    text = values.cast(pa.string())
    return text.fill_null("") if text.null_count else text


def _all_match(text: pa.Array, pattern: str) -> bool:
    return bool(re.match(pattern, text[0].as_py())) and bool(
        to_mask(pc.match_substring_regex(text, pattern)).all()
    )


def _each(words: Words, convert: Callable[[str], int]) -> Ints:
    return np.array(list(map(convert, words.texts)), dtype=np.int64)[words.codes]


def _days(cells: Cells, column: int, dates: Words, order: str) -> Ints:
    if all(re.match(_SPREADSHEET_SERIAL, text) for text in dates.texts):
        return _serial(pa.array(dates.texts))[dates.codes] // DAY
    ordinals = _each(dates, lambda text: readings(text).get(order, date.min).toordinal())
    cells.refuse(
        column, ordinals < date(1900, 1, 1).toordinal(), "is not a date, or a date and time"
    )
    return ordinals - _ORDINAL_OF_1970


def _time_of_day(cells: Cells, column: int, parts: Parts) -> Ints:
    hour, bad = parts.hour, (parts.hour > 23) | (parts.minute > 59) | (parts.second > 59)
    if any(parts.half.texts):
        half = _each(parts.half, lambda text: ["", "am", "pm"].index(text.lower()))
        hour, bad = (
            np.where(half, hour % 12 + 12 * (half - 1), hour),
            bad | (half > 0) & (hour > 12),
        )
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
    """Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their size."""
    if to_mask(pc.match_substring_regex(text, "[.,]")).any():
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
