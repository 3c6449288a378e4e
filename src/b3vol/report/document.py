"""The report: every study's claims and exhibits, the data's quality, and where it all came from."""

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from b3vol.report.agreement import disagreements
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.pages import render

CLAIM_COLUMNS = (
    *("study", "paper", "claim", "verdict", "data", "evidence"),
    *("effect", "lower", "upper", "unit", "paper_test", "made_by", "published", "holds_if"),
    *(f"{name}_without_crash" for name in ("verdict", "effect", "lower", "upper")),
    "disagreement",
)
_MOST_FLAGS = 300


def read_sections(paths: Sequence[Path]) -> list[dict[str, Any]]:
    return [json.loads(path.read_bytes()) for path in paths]


def write_claims(sections: Sequence[Mapping[str, Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, CLAIM_COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        for part in sections:
            remarks = disagreements(part, sections, Language())
            writer.writerows(
                {"study": part["name"], "paper": part["paper"], **claim, "disagreement": remark}
                for claim, remark in zip(part["english_claims"], remarks, strict=True)
            )


def report_page(
    config: Mapping[str, Any],
    sections: Sequence[Mapping[str, Any]],
    quality: Path,
    flags: Path,
    checksums: Sequence[Path],
    skipped: Sequence[str],
    versions: Mapping[str, str],
    say: Language,
) -> str:
    sections = [{**part, "remarks": disagreements(part, sections, say)} for part in sections]
    # Each paper's first study leads, so that one screen holds them all.
    leading = {part["paper"]: part for part in reversed(sections)}
    lines = (line for path in checksums for line in path.read_text("utf-8", "replace").splitlines())
    seeds = {name: study["seed"] for name, study in config["studies"].items()}
    seeds |= {
        f"datasets.{name}": d["simulate"]["seed"]
        for name, d in config["datasets"].items()
        if d["simulate"]
    }
    return render(
        "report.html",
        say,
        name=config["name"],
        sections=sections,
        leading=[part for part in sections if leading[part["paper"]] is part],
        others=[part for part in sections if leading[part["paper"]] is not part and part["claims"]],
        quality=_csv_table(quality, say),
        flags=_csv_table(flags, say, _MOST_FLAGS),
        settings=yaml.safe_dump(
            config, allow_unicode=True, sort_keys=False, default_flow_style=None
        ),
        skipped=skipped,
        seeds=seeds,
        versions=versions,
        checksums=sorted(set(lines), key=lambda line: line[66:]),
    )


def _csv_table(path: Path, say: Language, most: int | None = None) -> dict[str, Any]:
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {
        "header": [say.word(column_label(name)) for name in header],
        "numeric": [all(row[i].isdigit() for row in rows) for i in range(len(header))],
        "rows": [[say.word(cell) for cell in row] for row in rows[:most]],
        "total": len(rows),
    }
