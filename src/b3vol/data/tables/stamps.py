"""Date and time columns as the market's wall clock, in microseconds since 1970."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.arrays import Ints, Mask
from b3vol.data.records import DAY, MICRO
from b3vol.data.tables.cells import Cells, to_mask
from b3vol.data.tables.dates import readings

_STAMP = (
    r"^(?P<date>[^:]*?)(?:(?:^|,?\s+|T)(?P<hour>\d\d?)[:h](?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,9}))?)?\s*(?P<half>[AaPp][Mm])?\s*"
    r"(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?)?$"
)
_COMPACT_TIME = r"^(\d\d?)(\d\d)(\d\d)$"
_EPOCH = r"^(\d{9,10}([.,]\d+)?|\d{12,13}|\d{15,16}|\d{18,19})$"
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
        dates = _parts(_text(cells, columns.dated))["date"]
        options = {text: readings(text) for text in pc.unique(dates).to_pylist()}
        for text, found in options.items():
            if len(found) == 1:
                return next(iter(found))
            if not doubt and len(set(found.values())) == 2:
                doubt = cells, to_mask(pc.equal(dates, text))
        if not doubt and not any(text[1:3].strip("0123456789") for text in options):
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
    cells: Cells, columns: StampColumns, order: str, timezone: str | None, file_timezone: str | None
) -> tuple[Ints, Mask]:
    """The stamps, and which came with a time of day. No `timezone` leaves them as written."""
    column = columns.dated if columns.time is None else columns.time
    text = _text(cells, column)
    if _all_match(text, _EPOCH):
        return _wall_clock(_epoch(text), timezone or "UTC"), np.ones(len(cells), dtype=bool)
    if _all_match(text, _SPREADSHEET_SERIAL) and column == columns.dated:
        stamps = _serial(text)
        timed, zoned, offsets = stamps % DAY != 0, np.zeros(len(cells), dtype=bool), 0 * stamps
    else:
        if column != columns.dated:
            text = pc.replace_substring_regex(text, _COMPACT_TIME, r"\1:\2:\3")
        parts = _parts(text)
        timed = to_mask(pc.not_equal(parts["hour"], ""))
        has_date = to_mask(pc.not_equal(parts["date"], ""))
        if column != columns.dated:
            cells.refuse(column, ~timed, "is not a time")
        if column == columns.dated or has_date.all():
            days = _days(cells, column, parts["date"], order)
        else:
            days = _days(cells, columns.dated, _parts(_text(cells, columns.dated))["date"], order)
        stamps = days * DAY + _time_of_day(cells, column, parts)
        zoned = to_mask(pc.not_equal(parts["zone"], ""))
        offsets = _each_distinct(parts["zone"], _offset)
    if timezone and zoned.any():
        stamps[zoned] = _wall_clock((stamps - offsets)[zoned], timezone)
    if timezone and file_timezone and (naive := timed & ~zoned).any():
        local = pa.array(stamps[naive], pa.timestamp("us"))
        utc = pc.assume_timezone(local, file_timezone, ambiguous="earliest", nonexistent="latest")
        stamps[naive] = _wall_clock(utc.cast(pa.int64()).to_numpy(), timezone)
    return stamps, timed


def _text(cells: Cells, column: int) -> pa.Array:
    values = cells.columns[column]
    if pa.types.is_floating(values.type):
        # Arrow would write a count of seconds with an exponent.
        return pa.array(
            [f"{value:.10f}".rstrip("0").rstrip(".") for value in values.fill_null(0).to_pylist()]
        )
    return values.cast(pa.string()).fill_null("")


def _all_match(text: pa.Array, pattern: str) -> bool:
    return all(to_mask(pc.match_substring_regex(part, pattern)).all() for part in (text[:1], text))


def _parts(text: pa.Array) -> dict[str, pa.Array]:
    parts = pc.extract_regex(text, _STAMP)
    names = [field.name for field in parts.type]
    return {name: part.fill_null("") for name, part in zip(names, parts.flatten(), strict=True)}


def _each_distinct(text: pa.Array, convert: Callable[[str], int]) -> Ints:
    encoded = text.dictionary_encode()
    values = np.array([convert(value) for value in encoded.dictionary.to_pylist()], dtype=np.int64)
    return values[encoded.indices.to_numpy()]


def _days(cells: Cells, column: int, dates: pa.Array, order: str) -> Ints:
    if _all_match(dates, _SPREADSHEET_SERIAL):
        return _serial(dates) // DAY
    ordinals = _each_distinct(dates, lambda text: readings(text).get(order, date.min).toordinal())
    cells.refuse(
        column, ordinals < date(1900, 1, 1).toordinal(), "is not a date, or a date and time"
    )
    return ordinals - _ORDINAL_OF_1970


def _time_of_day(cells: Cells, column: int, parts: dict[str, pa.Array]) -> Ints:
    hour, minute, second = (
        _each_distinct(parts[name], lambda digits: int(digits or 0))
        for name in ("hour", "minute", "second")
    )
    half = _each_distinct(parts["half"], lambda text: ["", "am", "pm"].index(text.lower()))
    bad = (hour > np.where(half, 12, 23)) | (minute > 59) | (second > 59)
    cells.refuse(column, bad, "is not a time")
    hour = np.where(half, hour % 12 + 12 * (half - 1), hour)
    nanoseconds = pc.utf8_rpad(parts["fraction"], 9, "0").cast(pa.int64()).to_numpy()
    return ((hour * 60 + minute) * 60 + second) * MICRO + nanoseconds // 1000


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
