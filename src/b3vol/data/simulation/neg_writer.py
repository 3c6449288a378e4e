"""Simulated trades as zipped NEG files, quirks included."""

import zipfile
from collections.abc import Iterable
from datetime import date
from pathlib import Path

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

from b3vol.common.arrays import Ints
from b3vol.data.simulation.market import Tape

_NEW_STATUS_CODES = date(2013, 4, 1)
_FOUR_DIGITS = np.array([f"{value:04d}" for value in range(10_000)], dtype="S4")
# Each row's value, and the width that zeros pad it to.
_Number = tuple[Ints, int]


def write_neg(path: Path, day: date, tapes: Iterable[tuple[str, Tape]]) -> None:
    body = [neg_rows(day, ticker, tape) for ticker, tape in tapes]
    envelope = f" NEG{'':17}{day} {day} {sum(map(len, body)) + 2:09d}\n"
    text = b"".join(
        [f"RH{envelope}".encode(), *(rows.data for rows in body), f"RT{envelope}".encode()]
    )
    # A fixed date keeps the archive's bytes reproducible.
    entry = zipfile.ZipInfo(f"simulated/NEG_{day:%Y%m%d}.TXT", (1980, 1, 1, 0, 0, 0))
    entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, len(text)
    with zipfile.ZipFile(path, "w") as archive, archive.open(entry, "w") as member:
        # zipfile has no setting for this, and ISA-L is four times as quick as zlib.
        member._compressor = isal_zlib.compressobj(1, wbits=-isal_zlib.MAX_WBITS)  # type: ignore[attr-defined]
        member.write(text)


def neg_rows(day: date, ticker: str, tape: Tape) -> NDArray[np.uint8]:
    """One fixed-width row per print, and one more for each replacement."""
    replaced = np.flatnonzero(tape.cancelled)
    source = np.concatenate([replaced, np.arange(len(tape.cents))])
    is_replacement = np.arange(len(source)) < len(replaced)
    numbers = 10 * (source + 1) + is_replacement
    times = tape.milliseconds[source]
    times[is_replacement] -= times[is_replacement] % 1000
    # The exchange sorts by time alone, and does not keep trade order within a millisecond.
    order = np.lexsort((-numbers, times))
    source, is_replacement = source[order], is_replacement[order]
    numbers, times = numbers[order], times[order]
    cents, quantities = tape.cents[source], tape.quantities[source]
    quantities[is_replacement] = np.maximum(quantities[is_replacement] // 200 * 100, 100)
    cancelled = tape.cancelled[source] & ~is_replacement
    orders = 86_700_000_000 + 3 * numbers + cents % 7

    old = day < _NEW_STATUS_CODES
    live, dead = b" A" if old else b"12"
    fields: list[str | _Number] = [
        f"{day};{ticker:<50};",
        (numbers, 10),
        "; ",
        *((cents // 100, 12), ".", (cents % 100, 2), "0000;", (quantities, 18), ";"),
        *((times // 3_600_000, 2), ":", (times // 60_000 % 60, 2), ":"),
        *((times // 1000 % 60, 2), ".", (times % 1000, 3), "000;" if old else ";"),
    ]
    status_at = len(_blank_row(fields))
    fields.append(chr(live))
    for side in (1, 2):
        fields += [f";{day};", (orders + side, 15)]
        if not old:
            fields += [";", (numbers * 2 + side, 15), f";{side}"]
    fields += [";\n"] if old else [";0;", (orders % 131, 8), ";", (orders % 127, 8), "\n"]
    rows = _rows(fields, len(source))
    rows[cancelled, status_at] = dead
    return rows


def _blank_row(fields: Iterable[str | _Number]) -> bytes:
    return "".join(field if isinstance(field, str) else "0" * field[1] for field in fields).encode()


def _rows(fields: list[str | _Number], count: int) -> NDArray[np.uint8]:
    rows, end = np.tile(np.frombuffer(_blank_row(fields), np.uint8), (count, 1)), 0
    for field in fields:
        if isinstance(field, str):
            end += len(field.encode())
            continue
        values, width = field
        end += width
        for done in range(0, min(width, len(str(values.max(initial=0)))), 4):
            size, group = min(width - done, 4), values // 10**done % 10_000
            digits = _FOUR_DIGITS.take(group).view(np.uint8).reshape(count, 4)
            rows[:, end - done - size : end - done] = digits[:, -size:]
    return rows
