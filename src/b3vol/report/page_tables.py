"""A table for the page: ours, with each published value and its notes in the same cell."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

import pandas as pd

from b3vol.report.exhibits import Table
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.published_cells import place, proxies_in
from b3vol.report.tables import MISSING, table_text

MOST_ROWS = 300


def page_table(table: Table, ledger: pd.DataFrame, language: Language) -> dict[str, Any]:
    table = _shortened(table)
    text = table_text(table, language)
    footnotes: list[str] = []

    def published(entry: Any) -> dict[str, Any]:
        """What the page shows of a row of the ledger. Its notes join the table's footnotes."""
        marks = []
        for part in entry.note.split("; "):
            if part and not proxies_in(part):
                note = language.note(part)
                if note not in footnotes:
                    footnotes.append(note)
                marks.append(1 + footnotes.index(note))
        return {
            "published": language.number(entry.published) or language.translate("illegible"),
            "whose": entry.row.split("/")[0] if proxies_in(entry.note) else "",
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
        "text": text,
        "published": by_cell,
        "rest": rest,
        "footnotes": footnotes,
        "differs": int((ledger.verdict[ledger.informative] == "differs").sum()),
        "length": len(text.rows),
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
