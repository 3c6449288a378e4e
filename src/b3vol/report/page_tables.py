"""A table for the page: ours, with each published value and its notes in the same cell."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import pandas as pd

from b3vol.report.exhibits import Table
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.published_cells import place, stand_in
from b3vol.report.tables import MISSING, printed

MOST_ROWS = 300


@dataclass
class Footnotes:
    say: Language
    texts: list[str] = field(default_factory=list)

    def marks(self, note: str) -> list[int]:
        parts = [part for part in note.split("; ") if part and not stand_in(part)]
        for text in map(self.say.note, parts):
            if text not in self.texts:
                self.texts.append(text)
        return [1 + self.texts.index(self.say.note(part)) for part in parts]


def page_table(table: Table, ledger: pd.DataFrame, say: Language) -> dict[str, Any]:
    table = _shortened(table)
    text, footnotes = printed(table, say), Footnotes(say)
    placed = place(table.frame.drop(columns="reason", errors="ignore"), ledger)
    beside = {
        cell: [_published(entry, footnotes, named=bool(stand_in(entry.note))) for entry in entries]
        for cell, entries in sorted(placed.cells.items())
    }
    rest = [
        {
            "row": say.cell(entry.row.replace("/", ", ")),
            "column": say.cell(column_label(entry.column)),
            "ours": say.number(like_published(entry.ours, entry.published)),
            **_published(entry, footnotes, named=False),
        }
        for entry in placed.homeless
        if entry.informative or entry.verdict != "not-computable"
    ]
    return {
        "text": text,
        "beside": beside,
        "rest": rest,
        "footnotes": footnotes.texts,
        "differs": int((ledger.verdict[ledger.informative] == "differs").sum()),
        "length": len(text.rows),
    }


def _published(entry: Any, footnotes: Footnotes, named: bool) -> dict[str, Any]:
    return {
        "published": footnotes.say.number(entry.published) or footnotes.say("illegible"),
        "whose": entry.row.split("/")[0] if named else "",
        "verdict": entry.verdict,
        "marks": footnotes.marks(entry.note),
    }


def _shortened(table: Table) -> Table:
    if len(table.frame) <= MOST_ROWS:
        return table
    notes = [*table.notes, "The first {shown} of {rows} rows; the CSV file has them all."]
    facts = {**table.facts, "shown": MOST_ROWS, "rows": len(table.frame)}
    return replace(table, frame=table.frame[:MOST_ROWS], notes=notes, facts=facts)


def like_published(ours: float, published: str) -> str:
    """With the printed digits, and one more where there are decimals, to show a near miss."""
    if pd.isna(ours):
        return MISSING
    if "e" in published:
        return f"{ours:.4e}"
    digits = -int(Decimal(published or "0.00").as_tuple().exponent)
    return f"{ours:z.{digits + (digits > 0)}f}"
