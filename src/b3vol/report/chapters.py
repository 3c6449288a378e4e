"""Each paper's or study's samples together: its findings, its verdict, and the figure for it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from b3vol.inference.effects import Effect
from b3vol.report.charts import forest
from b3vol.report.claim_rows import short_size, size_with_unit
from b3vol.report.findings import by_claim, finding
from b3vol.report.language import Language
from b3vol.report.verdicts import Summary, named

Section = Mapping[str, Any]
_OTHER_DATA = ("other-data", "simulated")


def chapter_file(paper: str) -> str:
    return f"report-{paper}.html"


def chapter(parts: Sequence[Section], language: Language) -> dict[str, Any]:
    """Gather the sections of one paper, each of which has the name of its `sample`."""
    first = parts[0]
    findings = [_in_words(finding(rows), rows, language) for rows in by_claim(parts)]
    found = {
        "name": first["paper"],
        "title": first["title"],
        "file": chapter_file(first["paper"]),
        "parts": parts,
        "findings": findings,
        "verdict": None,
    }
    if not first["is_paper"]:
        return found
    summary = Summary(first["summary"], language)
    is_other_data = any(kind in part["counts"] for part in parts for kind in _OTHER_DATA)
    limits = [row["text"] for row in summary.parts("limit") if is_other_data or not row["outcome"]]
    # Each table is shown from the first sample that has it.
    tables = {row[0]: row for part in reversed(parts) for row in part["numbered_tables"]}
    return found | {
        "verdict": summary.verdict(findings),
        "forest": _forest(summary, findings, language),
        "picture": first["picture"],
        "limits": limits,
        "samples": list(dict.fromkeys(language.lookup(part["label"]) for part in parts)),
        "tables": sorted(tables.values(), key=lambda row: list(map(int, row[0].split(".")))),
    }


def _in_words(found: Section, rows: Sequence[Section], language: Language) -> dict[str, Any]:
    """Add to a finding its texts in the page's language, and its samples' `rows` likewise."""
    local = rows[0]["local"]
    estimate, lower, upper = (
        math.nan if found[key] is None else found[key] for key in ("effect", "lower", "upper")
    )
    effect = Effect(estimate, lower, upper)
    return {
        **found,
        "words": local["claim"],
        "size": size_with_unit(effect, found["unit"], local["unit"], language),
        "short": short_size(effect.estimate, found["unit"], language),
        "short_published": local["short_published"],
        "rows": [row["local"] | {"sample": row["sample"]} for row in rows],
    }


def _forest(
    summary: Summary, findings: Sequence[Section], language: Language
) -> dict[str, Any] | None:
    """The figure of the claims that the summary names, if they have real samples to compare."""
    for row in summary.parts("figure"):
        shown = [found for found in named(row["claims"], findings) if len(found["rows"]) > 1]
        if shown:
            return forest(shown, language) | {"caption": row["text"]}
    return None
