"""One study's part of the report. It is rendered with the study, so the report only joins them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from b3vol.report.cards import outlook_pages
from b3vol.report.claim_rows import claim_row
from b3vol.report.exhibits import Exhibits, Plot, Table, numbering
from b3vol.report.figures import Picture
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.ledger import VERDICTS
from b3vol.report.page_tables import like_published, page_table
from b3vol.report.pages import render
from b3vol.report.verdicts import read_summary
from b3vol.settings.exhibit_list import entry_of, series_file
from b3vol.settings.study import Study

_LONGEST_OPEN_TABLE = 20
_MOST_OPEN_FIGURES = 8
_OPENING = "opening/"


def section(
    name: str,
    study: Study,
    exhibits: Exhibits,
    ledger: pd.DataFrame,
    pictures: Mapping[str, Picture],
    language: Language,
) -> dict[str, Any]:
    entries = study.entries()
    opening = next((entry for entry in entries if entry.file.startswith(_OPENING)), None)
    kind = exhibits.source.kind
    parts = [_table(name, table, ledger, language) for table in exhibits.tables]
    for plot in exhibits.plots:
        if not plot.is_blank:
            size = {"size": pictures[plot.name].size}
            parts.append(_heading(name, "figures", plot, language) | size)
    # `exhibits.csv` lists the exhibits in the paper's order.
    parts.sort(key=lambda part: entries.index(entry_of(entries, part["file"])))
    figures = {part["name"]: part for part in parts if "size" in part}
    # The section leads with the first figure that its opening names, or else with its first.
    wanted = opening.file.removeprefix(_OPENING).split() if opening else []
    lead = next((figures[key] for key in (*wanted, *figures) if key in figures), None)
    for figure in figures.values():
        figure["open"] = figure is lead or len(figures) <= _MOST_OPEN_FIGURES
    rest = [part for part in parts if part is not lead]
    # If a paper has numbered exhibits, those that we add are folded away as diagnostics.
    numbered = any(part["number"] for part in parts)
    main = [part for part in rest if part["number"] or not numbered]
    more = [part for part in rest if numbered and not part["number"]]
    counts = ledger.verdict[ledger.informative].value_counts()
    is_paper = study.folder().parent.name == "papers"
    claims = [replace(c, ours=c.ours or not is_paper) for c in exhibits.claims if study.claims]
    return {
        "name": name,
        "paper": study.paper,
        "title": language.translate(study.TITLE),
        "question": opening.text("title", language.code) if opening else "",
        "answer": opening.text("caption", language.code) if opening else "",
        "is_paper": is_paper,
        "kind": kind,
        "data": language.source(exhibits.source),
        "label": exhibits.source.facts.get("label", ""),
        "span": [str(exhibits.source.facts[end]) for end in ("first", "last")],
        "counts": {verdict: int(counts[verdict]) for verdict in VERDICTS if verdict in counts},
        "claims": [claim_row(claim, kind, language) for claim in claims],
        "english_claims": [claim_row(claim, kind, Language()) for claim in claims],
        "summary": read_summary(study.folder()) if is_paper else [],
        "picture": lead | {"image": pictures[lead["name"]].embedded()} if lead else None,
        "numbered_tables": [
            (numbering(part["name"])[1], part["anchor"], part["title"])
            for part in parts
            if part["number"] and "text" in part
        ],
        **outlook_pages(name, exhibits, language),
        "lead": render("exhibits.html", language, parts=[lead] if lead else []),
        "main": render("exhibits.html", language, parts=main),
        "more": render("exhibits.html", language, parts=more),
        "contents": [(part["anchor"], part["title"]) for part in parts],
        "series": [series_file(series.name) for series in exhibits.series],
        "problems": exhibits.problems(),
        "ledger": _ledger_rows(name, ledger, language),
    }


def _heading(study: str, folder: str, exhibit: Table | Plot, language: Language) -> dict[str, Any]:
    return {
        "name": exhibit.name,
        "file": f"{folder}/{exhibit.name}",
        "path": f"{study}/{folder}/{exhibit.name}",
        "anchor": f"{study}-{folder}-{exhibit.name}",
        "number": numbering(exhibit.name)[1] or exhibit.name.startswith("illustration"),
        "title": language.title(folder, exhibit.name, exhibit.facts),
        "caption": language.caption(folder, exhibit.name),
    }


def _table(study: str, table: Table, ledger: pd.DataFrame, language: Language) -> dict[str, Any]:
    shown = page_table(table, ledger[ledger.table == table.name], language)
    heading = _heading(study, "tables", table, language)
    # A link to one of the paper's own tables must find it open, even without scripts.
    is_open = bool(heading["number"]) or len(shown["text"].rows) <= _LONGEST_OPEN_TABLE
    return heading | shown | {"open": is_open}


def _ledger_rows(study: str, ledger: pd.DataFrame, language: Language) -> list[list[Any]]:
    def table_name(table: str) -> str:
        kind, number = numbering(table)
        if number:
            return f"{language.translate(kind)} {number}"
        return language.explain(column_label(table))

    return [
        [
            row.verdict,
            f"{study}-tables-{row.table}",
            table_name(row.table),
            f"{row.row.replace('/', ', ')}: {row.column}",
            language.number(row.published),
            language.number(like_published(row.ours, row.published)),
            bool(row.informative),
        ]
        for row in ledger.itertuples()
    ]
