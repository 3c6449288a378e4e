"""Which printed numbers test the thesis. The rules look at the cell, never at its verdict."""

from dataclasses import replace

import numpy as np
import pandas as pd

from b3vol.report.exhibits import Exhibits, Value
from b3vol.report.ledger import rounding

Cell = tuple[str, str, str]


def marked_values(exhibits: Exhibits) -> list[Value]:
    """A value for every printed cell, with the reason where it tests nothing."""
    ours = {(value.table, value.row, value.column): value for value in exhibits.values}
    legible = legible_cells(exhibits.published)
    values = []
    for table, row, column, number, remark in exhibits.published.itertuples(index=False):
        absent = Value(
            table, row, column, np.nan, exhibits.source, note="this run has no counterpart"
        )
        value = ours.get((table, row, column), absent)
        if "cut off" in remark:
            # A lost digit was not rounded, so the number can be off by a whole unit.
            value = replace(value, error=value.error + rounding(number))
        if reason := why_uninformative((table, row, column), remark, legible):
            value = replace(
                value, informative=False, note="; ".join(filter(None, (value.note, reason)))
            )
        values.append(value)
    return values


def legible_cells(published: pd.DataFrame) -> set[Cell]:
    return {(c.table, c.row, c.column) for c in published.itertuples() if c.published}


def why_uninformative(cell: Cell, remark: str, legible: set[Cell]) -> str:
    table, row, column = cell
    if column in ("return_percent", "log_square"):
        return "echoes the input"
    if table == "table_4_1":
        return "a constant of the design"
    repeated = table == "table_5_12" and ("table_5_8", row, column) in legible
    if repeated or row == "bic_without_outliers":
        return "repeats another cell"
    # Chapter 3's limits come from a mean and a deviation. Chapter 5's are symmetric, in psi and
    # omega for gamma and the variance, so each interval counts once.
    limit = column == "upper" or (column == "lower" and table.startswith("table_3"))
    if limit or row == "bic" or column == "neither":
        return "follows from other cells"
    return "its date is uncertain" if "slips in the scan" in remark else ""
