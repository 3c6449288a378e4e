"""Simulated trades as zipped NEG files, quirks included."""

import zipfile
from collections.abc import Iterable
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from b3vol.common.arrays import Ints
from b3vol.data.simulation.market import Tape

_NEW_STATUS_CODES = date(2013, 4, 1)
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
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(entry, text, zipfile.ZIP_DEFLATED, compresslevel=1)


def neg_rows(day: date, ticker: str, tape: Tape) -> NDArray[np.uint8]:
    """Return the bytes of a fixed-width row for each print, and one for each replacement."""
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
    fields: list[str | _Number] = [f"{day};{ticker:<50};", (numbers, 10), "; "]
    fields += [(cents // 100, 12), ".", (cents % 100, 2), "0000;", (quantities, 18), ";"]
    fields += [(times // 3_600_000, 2), ":", (times // 60_000 % 60, 2), ":"]
    fields += [(times // 1000 % 60, 2), ".", (times % 1000, 3), "000;" if old else ";"]
    live, dead = b" A" if old else b"12"
    blocks = [_block(field, len(source)) for field in fields]
    blocks.append(np.where(cancelled, dead, live).astype(np.uint8)[:, None])
    fields = []
    for side in (1, 2):
        fields += [f";{day};", (orders + side, 15)]
        if not old:
            fields += [";", (numbers * 2 + side, 15), f";{side}"]
    fields += [";\n"] if old else [";0;", (orders % 131, 8), ";", (orders % 127, 8), "\n"]
    return np.hstack(blocks + [_block(field, len(source)) for field in fields])


def _block(field: str | _Number, rows: int) -> NDArray[np.uint8]:
    """Write one field of every row as bytes."""
    if isinstance(field, str):
        return np.frombuffer(field.encode() * rows, np.uint8).reshape(rows, len(field.encode()))
    values, width = field
    block = np.full((rows, width), ord("0"), np.uint8)
    for place in range(min(width, len(str(values.max(initial=0))))):
        block[:, -1 - place] = ord("0") + values // 10**place % 10
    return block
