"""One study's part of the report. It is rendered with the study, so the report only joins them."""

import base64
import io
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from b3vol.report.claim_rows import claim_row
from b3vol.report.exhibits import Exhibits, Table, numbering
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.ledger import VERDICTS
from b3vol.report.pages import render
from b3vol.report.tables import MISSING, printed
from b3vol.settings.study import Study

MOST_ROWS = 300


def section(
    name: str, study: Study, exhibits: Exhibits, ledger: pd.DataFrame, folder: Path, say: Language
) -> dict[str, Any]:
    tables = [
        {
            "name": table.name,
            "text": printed(_shortened(table), say),
            "caption": say.caption("tables", table.name),
            "published": _beside(ledger[ledger.table == table.name], say),
        }
        for table in sorted(exhibits.tables, key=lambda table: _order(table.name))
    ]
    figures = [
        {
            "name": plot.name,
            "title": say.title("figures", plot.name, plot.facts),
            "caption": say.caption("figures", plot.name),
            "image": _embedded(folder / "figures" / f"{plot.name}.png"),
        }
        for plot in sorted(exhibits.plots, key=lambda plot: _order(plot.name))
    ]
    counts = ledger.verdict[ledger.informative].value_counts()
    claims = exhibits.claims if study.claims else []
    return {
        "name": name,
        "paper": study.paper,
        "title": say(study.TITLE),
        "kind": exhibits.source.kind,
        "data": say.source(exhibits.source),
        "counts": {verdict: int(counts[verdict]) for verdict in VERDICTS if verdict in counts},
        "claims": [claim_row(claim, exhibits.source.kind, say) for claim in claims],
        "english_claims": [claim_row(claim, exhibits.source.kind, Language()) for claim in claims],
        "body": render("section.html", say, study=name, tables=tables, figures=figures),
    }


def _order(name: str) -> list[float]:
    number = numbering(name)[1]
    return [float(part) for part in number.split(".")] if number else [float("inf")]


def _shortened(table: Table) -> Table:
    if len(table.frame) <= MOST_ROWS:
        return table
    notes = [*table.notes, "The first {shown} of {rows} rows; the CSV file has them all."]
    facts = {**table.facts, "shown": MOST_ROWS, "rows": len(table.frame)}
    return replace(table, frame=table.frame[:MOST_ROWS], notes=notes, facts=facts)


def _beside(rows: pd.DataFrame, say: Language) -> dict[str, Any] | None:
    if rows.empty:
        return None
    columns = list(rows.column.unique())
    grid: dict[str, dict[str, dict[str, str]]] = {}
    for cell in rows.itertuples():
        grid.setdefault(cell.row, {})[cell.column] = {
            "published": say.number(cell.published) or say("illegible"),
            "ours": say.number(_like(cell.ours, cell.published)),
            "verdict": cell.verdict,
            "note": cell.note,
        }
    return {
        "header": [say.word(column_label(column)) for column in columns],
        "rows": {row: [cells.get(column) for column in columns] for row, cells in grid.items()},
        "comparable": bool((rows.verdict != "not-computable").any()),
        "notes": list(rows.note[rows.note != ""].value_counts().index[:4]),
    }


def _like(ours: float, published: str) -> str:
    """With the printed digits, and one more where there are decimals, to show a near miss."""
    if pd.isna(ours):
        return MISSING
    if "e" in published:
        return f"{ours:.4e}"
    digits = -int(Decimal(published or "0.00").as_tuple().exponent)
    return f"{ours:z.{digits + (digits > 0)}f}"


def _embedded(path: Path) -> str:
    """A palette makes the picture a third of the size."""
    from PIL import Image

    with Image.open(path) as image, io.BytesIO() as buffer:
        image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
            buffer, "PNG", compress_level=4
        )
        return base64.b64encode(buffer.getvalue()).decode()
