"""Which printed numbers test the thesis. The rules depend on the cell, never on its verdict."""

from dataclasses import replace

from b3vol.report.exhibits import Exhibits, Value, join_notes
from b3vol.report.ledger import counterparts, rounding

Cell = tuple[str, str, str]


def marked_values(exhibits: Exhibits) -> list[Value]:
    """Our value for every printed cell, marked with a reason if it is not informative."""
    cells = list(exhibits.published.itertuples())
    legible = {(cell.table, cell.row, cell.column) for cell in cells if cell.published}
    ours = counterparts(exhibits.published, exhibits.values, exhibits.source)
    values = []
    for cell, value in zip(cells, ours, strict=True):
        if "cut off" in cell.note:
            # A lost digit was not rounded, so the number can be off by a whole unit.
            value = replace(value, error=value.error + rounding(cell.published))
        if reason := why_uninformative((cell.table, cell.row, cell.column), cell.note, legible):
            value = replace(value, informative=False, note=join_notes(value.note, reason))
        values.append(value)
    return values


def why_uninformative(cell: Cell, comment: str, legible: set[Cell]) -> str:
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
    return "its date is uncertain" if "slips in the scan" in comment else ""
