"""Finds, for each published number, the cell of our table in which the page shows it."""

import re
from collections import defaultdict
from typing import Any

import pandas as pd

Place = tuple[int, int]


def place(frame: pd.DataFrame, ledger: pd.DataFrame) -> tuple[dict[Place, list[Any]], list[Any]]:
    """Return the ledger's rows by the (row, column) that each belongs to, and those with no cell.

    The ledger names rows as the paper does, and our tables are not always laid out like the
    paper's. So a cell is found by holding our value, and among several the names decide.
    """
    placed: dict[Place, list[Any]] = defaultdict(list)
    unplaced = []
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    by_value = defaultdict(list)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if not isinstance(cell, str):
                by_value[cell].append((i, j))
    for entry in ledger.itertuples():
        ours = None if pd.isna(entry.ours) else entry.ours
        scores = {(i, j): _match(entry, rows[i], j, frame.columns[j]) for i, j in by_value[ours]}
        most = max(scores.values(), default=0)
        best = [cell for cell, score in scores.items() if score == most]
        # Many cells are empty or hold the same count, so for those the names must match too.
        common = ours is None or ours == round(ours)
        if len(best) == 1 and (not common or most >= min(len(rows), 2)):
            placed[best[0]].append(entry)
        else:
            unplaced.append(entry)
    return placed, unplaced


def _match(entry: Any, row: list[Any], index: int, column: str) -> float:
    """How well the names around a cell match those of a row of the ledger."""
    words = {*entry.row.split("/"), entry.row, entry.column, *proxies_in(entry.note)}
    names = {str(cell) for cell in row if isinstance(cell, str | int)} - {str(row[index])}
    score: float = len(words & names)
    if column in words:
        score += 1.5 if column == entry.column else 1
    # In a long table, the two cells to the left name the paper's row and column.
    if row[max(index - 2, 0) : index] == [entry.row, entry.column]:
        score += 1
    return score


def proxies_in(note: str) -> list[str]:
    """The ticker that a note of the ledger names as the proxy for the paper's, if any."""
    return re.findall(r"(\S+) stands in", note)
