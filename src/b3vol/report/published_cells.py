"""Finding, for each published number, the cell of our table that it belongs beside."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

Place = tuple[int, int]


@dataclass
class Placed:
    """Rows of the ledger by the cell that they stand in, and those that have no cell."""

    cells: dict[Place, list[Any]] = field(default_factory=lambda: defaultdict(list))
    homeless: list[Any] = field(default_factory=list)


def place(frame: pd.DataFrame, ledger: pd.DataFrame) -> Placed:
    """A number's cell holds our very value. Among several, the names of its row and column decide.

    The ledger names rows as the paper does, and our tables are not always laid out like the
    paper's.
    """
    found, by_value, columns = Placed(), defaultdict(list), frame.columns.tolist()
    rows = (
        [] if ledger.empty else frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    )
    names = [{str(cell) for cell in row if isinstance(cell, str | int)} for row in rows]
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if pd.isna(cell) or not isinstance(cell, str):
                by_value[None if pd.isna(cell) else float(cell)].append((i, j))
    for entry in ledger.itertuples():
        ours = None if pd.isna(entry.ours) else entry.ours
        words = {*entry.row.split("/"), entry.row, entry.column, *stand_in(entry.note)}
        scores = {
            (i, j): len((words & names[i]) - {str(rows[i][j])})
            + (columns[j] in words) * (1 + (columns[j] == entry.column) / 2)
            + (rows[i][max(j - 2, 0) : j] == [entry.row, entry.column])
            for i, j in by_value[ours]
        }
        most = max(scores.values(), default=0)
        best = [cell for cell, score in scores.items() if score == most]
        # An empty cell, or a small count, could be anyone's: the row must be named too.
        common = ours is None or ours == round(ours)
        if len(best) == 1 and (not common or most >= (2 if len(rows) > 1 else 1)):
            found.cells[best[0]].append(entry)
        else:
            found.homeless.append(entry)
    return found


def stand_in(note: str) -> list[str]:
    return re.findall(r"(\S+) stands in", note)
