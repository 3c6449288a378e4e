"""Simulated trades as zipped NEG files, quirks included."""

import zipfile
from collections.abc import Iterable
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from b3vol.arrays import Ints
from b3vol.data.simulation.market import Tape

_NEW_STATUS_CODES = date(2013, 4, 1)
_FOUR_DIGITS = np.array([f"{value:04d}" for value in range(10_000)], dtype="S4")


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
    """One fixed-width row per print, and one more for each replacement."""
    replaced = np.flatnonzero(tape.cancelled)
    source = np.concatenate([replaced, np.arange(len(tape.cents))])
    is_replacement = np.arange(len(source)) < len(replaced)
    numbers = 10 * (source + 1) + is_replacement
    times = tape.milliseconds[source]
    times[is_replacement] -= times[is_replacement] % 1000
    quantities = tape.quantities[source]
    quantities[is_replacement] = np.maximum(quantities[is_replacement] // 200 * 100, 100)
    cancelled = tape.cancelled[source] & ~is_replacement
    orders = 86_700_000_000 + 3 * numbers + tape.cents[source] % 7

    old = day < _NEW_STATUS_CODES
    live, dead = b" A" if old else b"12"
    fields: list[str | NDArray[np.uint8]] = [
        f"{day};{ticker:<50};",
        *(_digits(numbers, 10), "; "),
        *(
            _digits(tape.cents[source] // 100, 12),
            ".",
            _digits(tape.cents[source] % 100, 2),
            "0000;",
        ),
        *(_digits(quantities, 18), ";"),
        *(_digits(times // 3_600_000, 2), ":", _digits(times // 60_000 % 60, 2), ":"),
        *(_digits(times // 1000 % 60, 2), ".", _digits(times % 1000, 3), "000;" if old else ";"),
        np.where(cancelled, dead, live).astype(np.uint8)[:, None],
    ]
    for side in (1, 2):
        fields += [f";{day};", _digits(orders + side, 15)]
        if not old:
            fields += [";", _digits(numbers * 2 + side, 15), f";{side}"]
    brokers = (";0;", _digits(orders % 131, 8), ";", _digits(orders % 127, 8))
    fields += [";\n"] if old else [*brokers, "\n"]

    blocks = [np.frombuffer(f.encode(), np.uint8) if isinstance(f, str) else f for f in fields]
    rows = np.hstack([np.broadcast_to(block, (len(source), block.shape[-1])) for block in blocks])
    # The exchange sorts by time alone, and does not keep trade order within a millisecond.
    return rows[np.lexsort((-numbers, times))]


def _digits(values: Ints, width: int) -> NDArray[np.uint8]:
    groups = [_FOUR_DIGITS[values // 10**power % 10_000] for power in range(0, width, 4)]
    return np.stack(groups[::-1], axis=1).view(np.uint8)[:, -width:]
