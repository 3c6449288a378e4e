"""PETR4's trades of 2020, whose files hold each stamp's seconds in its fraction.

`10:11:00.295500` means 10:11:29.550. Nothing was lost, so the stamps can be put right.
"""

import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from b3vol.data.storage.files import replacing
from b3vol.errors import InputError

_COLUMNS = {
    "row": pa.int64(),
    "price": pa.float64(),
    "quantity": pa.int64(),
    "time": pa.timestamp("us"),
}
_MINUTE, _DAY = 60_000_000, 86_400_000_000
# The files kept a few large trades that the exchange does not count, and a few prints outside the
# official range.
_MOST_EXTRA_QUANTITY, _MOST_PRICE_GAP = 0.05, 0.01


def repair_petr4(files: Sequence[Path], official_file: Path, target: Path, checks: Path) -> None:
    """Writes the trades, and how each day compares with the exchange's daily figures."""
    official = _official_days(official_file)
    days = [repaired(file) for file in files]
    rows = [compared(day, official, file) for day, file in zip(days, files, strict=True)]
    with replacing(target) as scratch:
        pq.write_table(pa.concat_tables(days), scratch, row_group_size=1 << 17)
    pyarrow.csv.write_csv(pa.Table.from_pylist(rows), checks)


def repaired(file: Path) -> pa.Table:
    if file.suffix == ".zip":
        with zipfile.ZipFile(file) as archive:
            text = archive.read(archive.namelist()[0])
    else:
        text = file.read_bytes()
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(column_names=list(_COLUMNS), skip_rows=1, use_threads=False),
        pyarrow.csv.ParseOptions(delimiter=";"),
        pyarrow.csv.ConvertOptions(column_types=_COLUMNS),
    )
    minutes, fraction = np.divmod(table["time"].to_numpy().astype(np.int64), _MINUTE)
    stamps = minutes * _MINUTE + 100 * fraction
    if 100 * fraction.max() >= _MINUTE or np.ptp(stamps // _DAY) or (np.diff(stamps) < 0).any():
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
    allowed = {
        "open": 1e-9,
        "high": _MOST_PRICE_GAP,
        "low": _MOST_PRICE_GAP,
        "quantity": _MOST_EXTRA_QUANTITY,
    }
    for name, value in ours.items():
        if not abs(value / official[date][name] - 1) <= allowed[name]:
            raise InputError(
                f"{file}: its {name} is {value:.10g}, "
                f"and the daily file's {official[date][name]:.10g}"
            )
    theirs = {f"official_{name}": value for name, value in official[date].items()}
    return {"day": date, "trades": len(day), **ours, **theirs}


def _official_days(file: Path) -> dict[str, dict[str, float]]:
    """Unadjusted, and without the market for odd lots, which trades under another ticker."""
    return {
        str(row["date"]): {name: row[f"raw_{name}"] for name in ("open", "high", "low")}
        | {"quantity": float(row["raw_volume"] - row["fractional_raw_volume"])}
        for row in pyarrow.csv.read_csv(file).to_pylist()
    }
