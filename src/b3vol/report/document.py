"""The report: a front page of answers, and linked pages for each paper, the ledger and the data."""

import csv
import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from b3vol.common.warning_log import WarningLog
from b3vol.report.chapters import chapter
from b3vol.report.charts import sparkline
from b3vol.report.findings import write_findings
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.pages import render
from b3vol.stages.check import read_skipped

CLAIM_COLUMNS = (
    *("study", "paper", "claim", "verdict", "data", "evidence"),
    *("effect", "lower", "upper", "unit", "paper_test", "made_by", "published", "holds_if"),
    *(f"{name}_without_crash" for name in ("verdict", "effect", "lower", "upper")),
    "disagreement",
)
_MOST_FLAGS = 300
Section = Mapping[str, Any]


def write_report(
    page_file: Path,
    claims_file: Path,
    findings_file: Path,
    inputs: Mapping[str, Sequence[Path]],
    config: Mapping[str, Any],
    versions: Mapping[str, str],
    warnings: WarningLog,
) -> None:
    """Write `report.html` with the other pages beside it, `claims.csv` and `findings.csv`.

    `inputs` has the files of the studies' `sections`, the `quality` table, its `flags`, the data's
    `account` and `checksums`, what was `skipped`, and the `volatility` of the user's tickers.
    """
    sections = [json.loads(path.read_bytes()) for path in inputs["sections"]]
    language = Language(config["language"])
    for file, page in _pages(config, sections, inputs, versions, language):
        page_file.with_name(file).write_text(page, encoding="utf-8")
    write_claims(sections, claims_file)
    write_findings(sections, findings_file)
    for text in sorted(language.untranslated):
        warnings.add("", text, kind="no translation")


def write_claims(sections: Sequence[Section], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, CLAIM_COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        for part in sections:
            texts = _disagreements(part, sections, Language())
            writer.writerows(
                {"study": part["name"], "paper": part["paper"], **claim, "disagreement": text}
                for claim, text in zip(part["english_claims"], texts, strict=True)
            )


def _pages(
    config: Mapping[str, Any],
    sections: Sequence[Section],
    files: Mapping[str, Sequence[Path]],
    versions: Mapping[str, str],
    language: Language,
) -> Iterator[tuple[str, str]]:
    """Yield each page's file name and text."""
    papers: dict[str, list[Section]] = {}
    for part in sections:
        compared = {
            "disagreements": _disagreements(part, sections, language),
            "sample": _sample_name(part, sections, language),
        }
        papers.setdefault(part["paper"], []).append({**part, **compared})
    # The front page opens with the user's own tickers: by their study of risk, or else by charts.
    own = json.loads(files["volatility"][0].read_bytes())
    risks = [p for p in papers.get("risk", []) if config["studies"][p["name"]]["dataset"] in own]
    charts = [] if risks else [sparkline(s, language) for series in own.values() for s in series]
    chapters: list[dict[str, Any]] = [
        chapter(parts, language) | {"is_opening": paper == "risk" and bool(risks)}
        for paper, parts in papers.items()
    ]
    skipped = [entry["cause"] for entry in read_skipped(files["skipped"])]

    def page(file: str, template: str, heading: str, **context: Any) -> tuple[str, str]:
        shared = {"name": config["name"], "chapters": chapters, "skipped": skipped, "file": file}
        return file, render(template, language, heading=heading, **shared, **context)

    if risks or charts:
        heading = "How risky is tomorrow?" if risks else "Your tickers' volatility"
    else:
        has_papers = any(part["is_paper"] for part in sections)
        heading = "Do the papers' findings hold?" if has_papers else "Our own studies"
    yield page(
        "report.html",
        "report.html",
        language.translate(heading),
        own_risks=risks,
        sparklines=charts,
        has_simulated=any(p["kind"] == "simulated" and p["is_paper"] for p in sections),
    )
    for found in chapters:
        yield page(found["file"], "chapter.html", found["title"], this=found)
    yield page("report-ledger.html", "ledger.html", language.translate("Every published number"))
    heading = language.translate("Data quality and provenance")
    facts = _about_the_data(config, files, language)
    yield page("report-data.html", "data.html", heading, versions=versions, **facts)


def _about_the_data(
    config: Mapping[str, Any], files: Mapping[str, Sequence[Path]], language: Language
) -> dict[str, Any]:
    texts = (path.read_text("utf-8", "replace") for path in files["checksums"])
    checksums = {line for text in texts for line in text.splitlines()}
    settings = yaml.safe_dump(config, allow_unicode=True, sort_keys=False, default_flow_style=None)
    return {
        "quality": _csv_table(files["quality"][0], language),
        "flags": _csv_table(files["flags"][0], language, _MOST_FLAGS),
        "account": _csv_table(files["account"][0], language),
        "settings": settings,
        "seeds": _seeds(config),
        "checksums": sorted(checksums, key=lambda line: line.partition("  ")[2]),
    }


def _seeds(config: Mapping[str, Any]) -> dict[str, int]:
    markets = {f"datasets.{name}": d["simulate"] for name, d in config["datasets"].items()}
    return {name: entry["seed"] for name, entry in (config["studies"] | markets).items() if entry}


def _csv_table(path: Path, language: Language, most: int | None = None) -> dict[str, Any]:
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    if "issue" in header:
        issue = header.index("issue")
        for row in rows:
            row[issue] = column_label(row[issue])
    return {
        "header": [language.lookup(column_label(name)) for name in header],
        "numeric": [all(row[i].isdigit() for row in rows) for i in range(len(header))],
        "rows": [[language.lookup(cell) for cell in row] for row in rows[:most]],
        "total": len(rows),
    }


def _disagreements(part: Section, sections: Sequence[Section], language: Language) -> list[str]:
    """For each claim of this section, sentences that name the samples with another verdict."""
    others = [
        (_sample_name(other, sections, language), claim)
        for other in sections
        if other["paper"] == part["paper"]
        for claim in other["english_claims"]
    ]
    texts = []
    for claim in part["english_claims"]:
        sentences = []
        verdict = claim["verdict_without_crash"]
        if verdict not in ("", claim["verdict"]):
            sentences.append(language.translate("Without the crash: {verdict}.", verdict=verdict))
        for sample, other in others:
            same = all(other[key] == claim[key] for key in ("claim", "data"))
            if same and other["verdict"] != claim["verdict"]:
                text = "On {sample}: {verdict}."
                sentences.append(language.translate(text, sample=sample, verdict=other["verdict"]))
        texts.append(" ".join(sentences))
    return texts


def _sample_name(part: Section, sections: Sequence[Section], language: Language) -> str:
    """The label of a study's data, or the study's name if another of that paper has that label."""
    alike = [p for p in sections if (p["paper"], p["label"]) == (part["paper"], part["label"])]
    return language.lookup(part["label"]) if len(alike) == 1 else part["name"]
