"""One study's part of the report. It is rendered with the study, so the report only joins them."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from b3vol.report.claim_rows import claim_row
from b3vol.report.exhibits import Exhibits, Plot, Table, numbering
from b3vol.report.figures import Picture
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.ledger import VERDICTS
from b3vol.report.page_tables import like_published, page_table
from b3vol.report.pages import render
from b3vol.settings.exhibit_list import series_file
from b3vol.settings.study import Study

_LONGEST_OPEN_TABLE, _MOST_OPEN_FIGURES = 20, 8
_OPENING = "opening/"


def section(
    name: str,
    study: Study,
    exhibits: Exhibits,
    ledger: pd.DataFrame,
    pictures: Mapping[str, Picture],
    say: Language,
) -> dict[str, Any]:
    openings = (entry for entry in study.entries() if entry.file.startswith(_OPENING))
    opening, kind = next(openings, None), exhibits.source.kind
    parts = [_table(name, table, ledger, say) for table in exhibits.tables]
    parts += [_common(name, "figures", p, say) | pictures[p.name]._asdict() for p in exhibits.plots]
    parts.sort(key=lambda part: _position(study, part["file"]))
    figures = [part for part in parts if "image" in part]
    wanted = opening.file.removeprefix(_OPENING).split() if opening else []
    lead = next((f for w in wanted for f in figures if f["name"] == w), next(iter(figures), None))
    for figure in figures:
        figure["open"] = figure is lead or len(figures) <= _MOST_OPEN_FIGURES
    rest, numbered = [part for part in parts if part is not lead], any(p["number"] for p in parts)
    # Beside a paper's own exhibits, ours are diagnostics.
    main = [part for part in rest if part["number"] or not numbered]
    counts = ledger.verdict[ledger.informative].value_counts()
    claims = exhibits.claims if study.claims else []
    return {
        "name": name,
        "paper": study.paper,
        "title": say(study.TITLE),
        "question": opening.text("title", say.code) if opening else "",
        "answer": opening.text("caption", say.code) if opening else "",
        "is_paper": study.folder().parent.name == "papers",
        "kind": kind,
        "data": say.source(exhibits.source),
        "label": exhibits.source.facts.get("label", ""),
        "counts": {verdict: int(counts[verdict]) for verdict in VERDICTS if verdict in counts},
        "claims": [claim_row(claim, kind, say) for claim in claims],
        "english_claims": [claim_row(claim, kind, Language()) for claim in claims],
        "lead": render("exhibits.html", say, parts=[lead] if lead else []),
        "main": render("exhibits.html", say, parts=main),
        "more": render("exhibits.html", say, parts=[part for part in rest if part not in main]),
        "contents": [(part["anchor"], part["title"]) for part in parts],
        "series": [series_file(series.name) for series in exhibits.series],
        "problems": exhibits.problems(),
        "ledger": _ledger_rows(name, ledger, say),
    }


def _position(study: Study, file: str) -> int:
    """`exhibits.csv` lists them in the paper's order."""
    return next(i for i, entry in enumerate(study.entries()) if fnmatchcase(file, entry.file))


def _common(study: str, folder: str, exhibit: Table | Plot, say: Language) -> dict[str, Any]:
    return {
        "name": exhibit.name,
        "file": f"{folder}/{exhibit.name}",
        "path": f"{study}/{folder}/{exhibit.name}",
        "anchor": f"{study}-{folder}-{exhibit.name}",
        "number": numbering(exhibit.name)[1] or exhibit.name.startswith("illustration"),
        "title": say.title(folder, exhibit.name, exhibit.facts),
        "caption": say.caption(folder, exhibit.name),
    }


def _table(study: str, table: Table, ledger: pd.DataFrame, say: Language) -> dict[str, Any]:
    shown = page_table(table, ledger[ledger.table == table.name], say)
    short = shown["length"] <= _LONGEST_OPEN_TABLE
    return _common(study, "tables", table, say) | shown | {"open": short}


def _ledger_rows(study: str, ledger: pd.DataFrame, say: Language) -> list[list[Any]]:
    def table_name(table: str) -> str:
        kind, number = numbering(table)
        return f"{say(kind)} {number}" if number else say.cell(column_label(table))

    names = {table: table_name(table) for table in ledger.table.unique()}
    return [
        [
            row.verdict,
            f"{study}-tables-{row.table}",
            names[row.table],
            f"{row.row.replace('/', ', ')}: {row.column}",
            say.number(row.published),
            say.number(like_published(row.ours, row.published)),
            bool(row.informative),
        ]
        for row in ledger.itertuples()
    ]
