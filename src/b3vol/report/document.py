"""The report: every study's claims and exhibits, the data's quality, and where it all came from."""

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.overview import by_claim, strip
from b3vol.report.pages import render
from b3vol.report.robustness import disagreements, sample_name
from b3vol.report.sparklines import sparkline

CLAIM_COLUMNS = (
    *("study", "paper", "claim", "verdict", "data", "evidence"),
    *("effect", "lower", "upper", "unit", "paper_test", "made_by", "published", "holds_if"),
    *(f"{name}_without_crash" for name in ("verdict", "effect", "lower", "upper")),
    "disagreement",
)
_MOST_FLAGS = 300
Section = Mapping[str, Any]


def read_sections(paths: Sequence[Path]) -> list[dict[str, Any]]:
    return [json.loads(path.read_bytes()) for path in paths]


def write_claims(sections: Sequence[Section], path: Path) -> None:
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
    sections: Sequence[Section],
    files: Mapping[str, Sequence[Path]],
    skipped: Sequence[str],
    versions: Mapping[str, str],
    say: Language,
) -> str:
    """`files` has the `quality` table, its `flags`, the `checksums` and the user's `volatility`."""
    papers: dict[str, list[Section]] = {}
    for part in sections:
        remarks, sample = disagreements(part, sections, say), sample_name(part, sections, say)
        papers.setdefault(part["paper"], []).append({**part, "remarks": remarks, "sample": sample})
    own = json.loads(files["volatility"][0].read_bytes())
    risks = [p for p in papers.get("risk", []) if config["studies"][p["name"]]["dataset"] in own]
    groups = sorted(papers.values(), key=lambda parts: not (risks and parts[0]["paper"] == "risk"))
    checksums = (path.read_text("utf-8", "replace") for path in files["checksums"])
    return render(
        "report.html",
        say,
        name=config["name"],
        groups=groups,
        summary=_summary(groups, say),
        overview=[(parts, found) for parts in groups if (found := _strips(parts))],
        opening=risks[0] if risks else None,
        sparklines=[] if risks else [sparkline(s) for series in own.values() for s in series],
        quality=_csv_table(files["quality"][0], say),
        flags=_csv_table(files["flags"][0], say, _MOST_FLAGS),
        settings=yaml.safe_dump(
            config, allow_unicode=True, sort_keys=False, default_flow_style=None
        ),
        skipped=skipped,
        seeds=_seeds(config),
        versions=versions,
        checksums=sorted({line for text in checksums for line in text.splitlines()}, key=_file_of),
    )


def _strips(parts: Sequence[Section]) -> list[dict[str, Any]]:
    rows = (
        {**claim, "study": part["name"], "sample": part["sample"]}
        for part in parts
        for claim in part["claims"]
    )
    return [{"rows": samples, "strip": strip(samples)} for samples in by_claim(rows)]


def _summary(groups: Sequence[Sequence[Section]], say: Language) -> list[str]:
    """What was run, and on which data."""
    papers = sum(parts[0]["is_paper"] for parts in groups)
    ours = len(groups) - papers
    pieces = [
        *_counted(papers, "one paper on volatility", "{count} papers on volatility", say),
        *_counted(ours, "one study of its own", "{count} studies of its own", say),
    ]
    labels: dict[str, dict[str, None]] = {"real": {}, "simulated": {}}
    for part in (part for parts in groups for part in parts):
        labels[part["kind"]][say.word(part["label"])] = None
    real, simulated = ("; ".join(found) for found in labels.values())
    data = (
        "The data is SIMULATED ({simulated}), and no evidence about any market."
        if not real
        else "The data is real: {real}."
        if not simulated
        else "Some data is real ({real}); the rest is SIMULATED, and no evidence about any market."
    )
    return [
        say("b3vol ran {what}.", what=f" {say('and')} ".join(pieces)),
        say(data, real=real, simulated=simulated),
    ]


def _counted(count: int, one: str, many: str, say: Language) -> list[str]:
    return [say(one if count == 1 else many, count=count)] if count else []


def _seeds(config: Mapping[str, Any]) -> dict[str, int]:
    markets = {f"datasets.{name}": d["simulate"] for name, d in config["datasets"].items()}
    return {name: its["seed"] for name, its in (config["studies"] | markets).items() if its}


def _file_of(checksum_line: str) -> str:
    return checksum_line[66:]


def _csv_table(path: Path, say: Language, most: int | None = None) -> dict[str, Any]:
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    for row in rows if "issue" in header else ():
        row[header.index("issue")] = column_label(row[header.index("issue")])
    return {
        "header": [say.word(column_label(name)) for name in header],
        "numeric": [all(row[i].isdigit() for row in rows) for i in range(len(header))],
        "rows": [[say.word(cell) for cell in row] for row in rows[:most]],
        "total": len(rows),
    }
