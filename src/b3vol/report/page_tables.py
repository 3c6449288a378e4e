"""A table for the page: ours, with each published value and its notes in the same cell."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any

import pandas as pd

from b3vol.report.exhibits import Table
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.tables import MISSING, table_text

MOST_ROWS = 300
Place = tuple[int, int]


def page_table(table: Table, ledger: pd.DataFrame, language: Language) -> dict[str, Any]:
    table = _shortened(table)
    footnotes: list[str] = []

    def published(entry: Any) -> dict[str, Any]:
        """What the page shows of a row of the ledger. Its notes join the table's footnotes."""
        marks = []
        for part in entry.note.split("; "):
            if part and not _proxies_in(part):
                note = language.note(part)
                if note not in footnotes:
                    footnotes.append(note)
                marks.append(1 + footnotes.index(note))
        return {
            "published": language.number(entry.published) or language.translate("illegible"),
            "whose": entry.row.split("/")[0] if _proxies_in(entry.note) else "",
            "verdict": entry.verdict,
            "marks": marks,
        }

    placed, unplaced = place(table.frame.drop(columns="reason", errors="ignore"), ledger)
    by_cell = {cell: list(map(published, placed[cell])) for cell in sorted(placed)}
    rest = [
        {
            "row": language.explain(entry.row.replace("/", ", ")),
            "column": language.explain(column_label(entry.column)),
            "ours": language.number(like_published(entry.ours, entry.published)),
            **published(entry),
        }
        for entry in unplaced
        if entry.informative or entry.verdict != "not-computable"
    ]
    return {
        "text": table_text(table, language),
        "published": by_cell,
        "rest": rest,
        "footnotes": footnotes,
        "differs": int((ledger.verdict[ledger.informative] == "differs").sum()),
    }


def _shortened(table: Table) -> Table:
    if len(table.frame) <= MOST_ROWS:
        return table
    notes = [*table.notes, "The first {shown} of {rows} rows; the CSV file has them all."]
    facts = {**table.facts, "shown": MOST_ROWS, "rows": len(table.frame)}
    return replace(table, frame=table.frame[:MOST_ROWS], notes=notes, facts=facts)


def like_published(ours: float, published: str) -> str:
    """Format our value with one more decimal than the published one, to show a near miss."""
    if pd.isna(ours):
        return MISSING
    if "e" in published:
        return f"{ours:.4e}"
    digits = -int(Decimal(published or "0.00").as_tuple().exponent)
    if digits > 0:
        digits += 1
    return f"{ours:z.{digits}f}"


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
    words = {*entry.row.split("/"), entry.row, entry.column, *_proxies_in(entry.note)}
    names = {str(cell) for cell in row if isinstance(cell, str | int)} - {str(row[index])}
    score: float = len(words & names)
    if column in words:
        score += 1.5 if column == entry.column else 1
    # In a long table, the two cells to the left name the paper's row and column.
    if row[max(index - 2, 0) : index] == [entry.row, entry.column]:
        score += 1
    return score


def _proxies_in(note: str) -> list[str]:
    """The ticker that a note of the ledger names as the proxy for the paper's, if any."""
    return re.findall(r"(\S+) stands in", note)
