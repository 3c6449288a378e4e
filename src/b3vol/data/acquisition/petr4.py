"""PETR4's trades of 2020, whose files hold each stamp's seconds in its fraction.

`10:11:00.295500` means 10:11:29.550. Nothing was lost, so the stamps can be put right.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from b3vol.data.reading.archives import members
from b3vol.data.reading.records import DAY, MICRO
from b3vol.data.storage.files import replacing
from b3vol.errors import InputError

_COLUMNS = {
    "row": pa.int64(),
    "price": pa.float64(),
    "quantity": pa.int64(),
    "time": pa.timestamp("us"),
}
_MINUTE = 60 * MICRO
# The files kept a few large trades that the exchange does not count, and a few prints outside the
# official range.
_TOLERANCES = {"open": 1e-9, "high": 0.01, "low": 0.01, "quantity": 0.05}


def repair_petr4(files: Sequence[Path], official_file: Path, target: Path, checks: Path) -> None:
    """Write the repaired trades, and how each day compares with the exchange's daily figures."""
    official = _official_days(official_file)
    days = [repaired(file) for file in files]
    rows = [compared(day, official, file) for day, file in zip(days, files, strict=True)]
    with replacing(target) as scratch:
        pq.write_table(pa.concat_tables(days), scratch, row_group_size=1 << 17)
    pyarrow.csv.write_csv(pa.Table.from_pylist(rows), checks)


def repaired(file: Path) -> pa.Table:
    text = b"".join(chunk for member in members(file) for chunk in member.chunks())
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(column_names=list(_COLUMNS), skip_rows=1, use_threads=False),
        pyarrow.csv.ParseOptions(delimiter=";"),
        pyarrow.csv.ConvertOptions(column_types=_COLUMNS),
    )
    minutes, fraction = np.divmod(table["time"].to_numpy().astype(np.int64), _MINUTE)
    stamps = minutes * _MINUTE + 100 * fraction
    if 100 * fraction.max() >= _MINUTE or np.ptp(stamps // DAY) or (np.diff(stamps) < 0).any():
        raise InputError(f"{file}: its repaired stamps are not one day's times, in order")
    time = pa.array(stamps, pa.timestamp("us"))
    return pa.table({"time": time, "price": table["price"], "quantity": table["quantity"]})


def compared(day: pa.Table, official: dict[str, dict[str, float]], file: Path) -> dict[str, object]:
    date, prices = str(day["time"][0].as_py().date()), day["price"].to_numpy()
    if date not in official:
        raise InputError(f"{file}: the daily file has no {date}")
    ours = {
        "open": prices[0],
        "high": prices.max(),
        "low": prices.min(),
        "quantity": float(day["quantity"].to_numpy().sum()),
    }
    for name, value in ours.items():
        expected = official[date][name]
        if not abs(value / expected - 1) <= _TOLERANCES[name]:
            cause = f"its {name} is {value:.10g}, and the daily file's {expected:.10g}"
            raise InputError(f"{file}: {cause}")
    theirs = {f"official_{name}": value for name, value in official[date].items()}
    return {"day": date, "trades": len(day), **ours, **theirs}


def _official_days(file: Path) -> dict[str, dict[str, float]]:
    """Read the unadjusted daily figures, less the odd lots, which trade under another ticker."""
    return {
        str(row["date"]): {name: row[f"raw_{name}"] for name in ("open", "high", "low")}
        | {"quantity": float(row["raw_volume"] - row["fractional_raw_volume"])}
        for row in pyarrow.csv.read_csv(file).to_pylist()
    }
