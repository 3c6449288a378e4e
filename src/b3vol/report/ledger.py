"""The ledger: each published number beside ours, with a computed verdict."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

from b3vol.report.exhibits import Source, Value

COLUMNS = [
    "study",
    "paper",
    "table",
    "row",
    "column",
    "published",
    "ours",
    "tolerance",
    "data",
    "verdict",
    "note",
    "informative",
]
VERDICTS = ("reproduced", "differs", "other-data", "simulated", "not-computable")
_FLOAT_SLACK = 1e-12


def read_published(path: Path) -> pd.DataFrame:
    """The numbers stay text, since their last digit sets the tolerance."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def nothing_published() -> pd.DataFrame:
    return pd.DataFrame(columns=["table", "row", "column", "published", "note"], dtype=str)


def rounding(published: str) -> float:
    """Half a unit of the last printed digit."""
    exponent = Decimal(published).as_tuple().exponent
    return 0.5 * 10.0 ** int(exponent)


def score(
    study: str, paper: str, published: pd.DataFrame, values: Sequence[Value], source: Source
) -> pd.DataFrame:
    ours = {(value.table, value.row, value.column): value for value in values}
    rows = []
    for table, row, column, number, remark in published.itertuples(index=False):
        absent = Value(table, row, column, np.nan, source, note="this run has no counterpart")
        value = ours.get((table, row, column), absent)
        verdict, tolerance = _verdict(number, value)
        reason = value.note or ("undefined for this sample" if np.isnan(value.ours) else "")
        note = "; ".join(text for text in (remark, reason) if text)
        cell = (table, row, column, number, value.ours, tolerance)
        rows.append((study, paper, *cell, str(value.source), verdict, note, value.informative))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"informative": bool})


def _verdict(published: str, value: Value) -> tuple[str, float]:
    if not published or not np.isfinite(value.ours):
        return "not-computable", np.nan
    if value.source.kind == "simulated":
        return "simulated", np.nan
    if not value.own:
        return "other-data", np.nan
    tolerance = rounding(published) + value.error
    within = abs(value.ours - float(published)) <= tolerance + _FLOAT_SLACK
    return ("reproduced" if within else "differs"), tolerance
