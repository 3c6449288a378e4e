"""The compiled scan of NEG rows. Rows of unwanted tickers are passed over unparsed."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from b3vol.common.compiled import compiled
from b3vol.data.reading.records import Records

Bytes = NDArray[np.uint8]
Triple = tuple[int, int, int]

_NEWLINE, _SPACE, _DASH, _DOT, _ZERO, _COLON, _SEMICOLON = b"\n -.0:;"
_LIVE, _CANCELLED, _OLD_CANCELLED, _OLD_EXCLUDED, _R, _H, _T = b"12AXRHT"


class Field(IntEnum):
    NONE = -1
    DATE = 0
    TICKER = 1
    TRADE_NUMBER = 2
    PRICE = 3
    QUANTITY = 4
    TIME = 5
    STATUS = 6


@compiled(error_model="numpy")
def scan(
    text: Bytes, names: Bytes, records: Records
) -> tuple[list[Triple], list[Triple], int, int, int, tuple[int, int, Field]]:
    """Parse the rows of the tickers in `names` (each ends in `;`; none means all) into `records`.

    Returns the runs of one ticker as (first record, name start, name end); the RH and RT lines as
    (line, offset, rows before it); the rows taken, the rows of other tickers and the lines; and
    the first bad row as (line, offset, field), with `Field.NONE` if there is none.
    """
    # numba needs to know the type of an empty list.
    runs = [(0, 0, 0) for _ in range(0)]
    notes = [(0, 0, 0) for _ in range(0)]
    taken = others = line = start = width = 0
    name_start = name_end = 0
    wanted = False
    while start < len(text):
        line += 1
        # Rows have a fixed width, so the next one nearly always ends where the last one would.
        end = start + width
        if width < 64 or end >= len(text) or text[end] != _NEWLINE or text[start] <= _SPACE:
            end = start
            while text[end] != _NEWLINE:
                end += 1
            width = end - start
        row = start
        at = _skip_spaces(text, start, end)
        start = end + 1
        if at == end:
            continue
        if text[at] == _R and (text[at + 1] == _H or text[at + 1] == _T):
            notes.append((line, row, taken + others))
            width = 0
            continue

        date_at = at
        at = _skip_spaces(text, min(at + 10, end), end)
        if text[at] != _SEMICOLON:
            return runs, notes, taken, others, line, (line, row, Field.DATE)
        first = last = _skip_spaces(text, at + 1, end)
        while not _is_padding(text[last]) and text[last] != _SEMICOLON:
            last += 1
        if last == first:
            return runs, notes, taken, others, line, (line, row, Field.TICKER)
        if not _same(text, first, last, text, name_start, name_end):
            name_start, name_end = first, last
            wanted = _listed(text, first, last, names)
            if wanted:
                runs.append((taken, first, last))
        if not wanted:
            others += 1
            continue
        field = _parse_row(text, date_at, _skip_spaces(text, last, end), end, records, taken)
        if field != Field.NONE:
            return runs, notes, taken, others, line, (line, row, field)
        taken += 1
    return runs, notes, taken, others, line, (0, 0, Field.NONE)


@compiled(error_model="numpy")
def _parse_row(text: Bytes, date_at: int, at: int, end: int, records: Records, row: int) -> Field:
    """Fill one record, reading on from the `;` after the ticker. Return the first bad field."""
    day = _day_number(text, date_at)
    if day < 0:
        return Field.DATE
    if text[at] != _SEMICOLON:
        return Field.TICKER
    number, at = _decimal(text, at + 1, end)
    if number < 0:
        return Field.TRADE_NUMBER
    price, at = _decimal(text, at + 1, end)
    if price < 0:
        return Field.PRICE
    quantity, at = _decimal(text, at + 1, end)
    if quantity < 0:
        return Field.QUANTITY
    at = _skip_spaces(text, at + 1, end)
    if at + 8 > end or text[at + 2] != _COLON or text[at + 5] != _COLON:
        return Field.TIME
    hour, minute = _digits(text, at, 2), _digits(text, at + 3, 2)
    second, at = _decimal(text, at + 6, end)
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60):
        return Field.TIME
    at = _skip_spaces(text, at + 1, end)
    cancelled = False
    if at < end and text[at] != _SEMICOLON:
        status = text[at]
        cancelled = status in (_CANCELLED, _OLD_CANCELLED, _OLD_EXCLUDED)
        at = _skip_spaces(text, at + 1, end)
        if not (cancelled or status == _LIVE) or (at < end and text[at] != _SEMICOLON):
            return Field.STATUS
    record = records[row]
    record["stamp"] = ((day * 24 + hour) * 60 + minute) * 60_000_000 + int(second * 1e6 + 0.5)
    record["price"] = price
    record["quantity"] = quantity
    record["number"] = int(number)
    record["fate"] = 1 if cancelled else 0  # Fate.CANCELLED or Fate.KEPT
    return Field.NONE


@compiled()
def _skip_spaces(text: Bytes, at: int, end: int) -> int:
    # An unsigned index spares numba the check for a negative one.
    while at < end and _is_padding(text[np.uint64(at)]):
        at += 1
    return at


@compiled()
def _is_padding(byte: int) -> bool:
    """Tell whether a byte is white space, or part of a no-break space."""
    return byte <= _SPACE or byte == 0xA0 or byte == 0xC2


@compiled(error_model="numpy")
def _decimal(text: Bytes, at: int, end: int) -> tuple[float, int]:
    """Return a field's unsigned number, or -1 if it is none, and the offset of its closing `;`."""
    at = _skip_spaces(text, at, end)
    value, scale, digits, decimal = 0, 1.0, 0, False
    while value < 10**17:
        character = np.int64(text[np.uint64(at)])
        if character >= _ZERO and character <= _ZERO + 9:
            value = value * 10 + int(character - _ZERO)
            digits += 1
            if decimal:
                scale *= 10
        elif character == _DOT and not decimal:
            decimal = True
        else:
            break
        at += 1
    at = _skip_spaces(text, at, end)
    return (-1.0 if digits == 0 or text[at] != _SEMICOLON else value / scale), at


@compiled()
def _digits(text: Bytes, at: int, count: int) -> int:
    value = 0
    for i in range(at, at + count):
        digit = np.int64(text[np.uint64(i)]) - _ZERO
        value = value * 10 + int(digit) if 0 <= digit <= 9 and value >= 0 else -1
    return value


@compiled(error_model="numpy")
def _day_number(text: Bytes, at: int) -> int:
    """Read YYYY-MM-DD as days since 1970, or -1 if it is not a date."""
    year, month, day = _digits(text, at, 4), _digits(text, at + 5, 2), _digits(text, at + 8, 2)
    if text[at + 4] != _DASH or text[at + 7] != _DASH or not 1970 <= year < 2100:
        return -1
    february = 29 if year % 4 == 0 else 28
    length = february if month == 2 else 30 + (month + month // 8) % 2
    if not (1 <= month <= 12 and 1 <= day <= length):
        return -1
    # Counting from March puts the leap day last.
    if month <= 2:
        year -= 1
    return 365 * year + year // 4 + (153 * ((month + 9) % 12) + 2) // 5 + day - 719_484


@compiled()
def _same(text: Bytes, first: int, last: int, other: Bytes, start: int, end: int) -> bool:
    if last - first != end - start:
        return False
    for i in range(last - first):
        if text[np.uint64(first + i)] != other[np.uint64(start + i)]:
            return False
    return True


@compiled()
def _listed(text: Bytes, first: int, last: int, names: Bytes) -> bool:
    start = 0
    for end in range(len(names)):
        if names[end] == _SEMICOLON:
            if _same(text, first, last, names, start, end):
                return True
            start = end + 1
    return len(names) == 0
