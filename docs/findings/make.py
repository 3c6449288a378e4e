"""Write the README's findings, their picture and their page, from the snapshot of the real data."""

import hashlib
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from b3vol.config.model import STUDY_TYPES
from b3vol.inference.effects import Effect
from b3vol.report.claim_rows import size_text
from b3vol.report.claims import FAILS, HOLDS
from b3vol.report.language import Language
from b3vol.report.overview import by_claim, strip

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
SNAPSHOT = ROOT / "results/reference/b3"
PICTURE = ROOT / "docs/figures/findings.png"
_BLOCK = re.compile(r"(?<=<!-- findings -->\n).*(?=<!-- /findings -->)", re.DOTALL)
_COLOURS = {HOLDS: "#0b6b45", FAILS: "#b03a0a"}
Row = Mapping[str, Any]


def read_claims() -> list[Row]:
    frame = pd.read_csv(SNAPSHOT / "claims.csv")
    frame = frame.fillna(dict.fromkeys(("verdict_without_crash", "paper_test"), ""))
    return [row | {"region": _region(row["holds_if"])} for row in frame.to_dict("records")]


def size(row: Row, suffix: str = "") -> str:
    limits = (row[name + suffix] for name in ("effect", "lower", "upper"))
    return size_text(Effect(*limits), Language()).replace("-", "−")


def texts() -> dict[Path, str]:
    claims = read_claims()
    ledger = pd.read_csv(SNAPSHOT / "ledger.csv")

    def claim(study: str, start: str, verdict: str = HOLDS, without_crash: bool = False) -> str:
        """The claim's size as text. It fails unless the verdict is the one the sentence expects."""
        (row,) = (r for r in claims if r["study"] == study and r["claim"].startswith(start))
        suffix = "_without_crash" if without_crash else ""
        if row["verdict" + suffix] != verdict:
            raise ValueError(f"{study}: {row['claim']!r} is now {row['verdict' + suffix]!r}")
        return re.sub(r" (?=\()", "% " if row["unit"].startswith("%") else " ", size(row, suffix))

    ledger = ledger[ledger.study == ledger.groupby("paper").study.transform("first")]
    papers = dict.fromkeys(row["paper"] for row in claims)
    facts = {
        "claim": claim,
        "size": size,
        "papers": {
            STUDY_TYPES[paper].TITLE: by_claim(row for row in claims if row["paper"] == paper)
            for paper in papers
        },
        "counts": ledger[ledger.informative]
        .groupby("paper")
        .verdict.value_counts()
        .unstack(fill_value=0),
    }
    templates = Environment(
        loader=FileSystemLoader(HERE),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    block, page = (templates.get_template(f"{n}.jinja").render(facts) for n in ("readme", "page"))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    return {
        ROOT / "README.md": _BLOCK.sub(lambda _: block, readme),
        ROOT / "docs/findings.md": page,
    }


def snapshot_digest() -> str:
    return hashlib.sha256((SNAPSHOT / "claims.csv").read_bytes()).hexdigest()


def draw() -> None:
    from matplotlib.figure import Figure

    theirs = [row for row in read_claims() if row["made_by"] == "paper"]
    groups = {
        row["paper"]: by_claim(r for r in theirs if r["paper"] == row["paper"]) for row in theirs
    }
    lines = sum(1 + len(claims) for claims in groups.values())
    figure = Figure(figsize=(9, 0.5 + 0.205 * lines))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-192, 172), ylim=(lines + 1.6, -0.8))
    axes.set_axis_off()
    line = 0
    for paper, claims in groups.items():
        axes.text(-190, line, STUDY_TYPES[paper].TITLE, size=8.5, weight="bold", va="center")
        for samples in claims:
            line += 1
            _draw_claim(axes, line, samples)
        line += 1
    key = (
        "Effects with 95% intervals, a dot for each sample and each claim on its own scale; "
        "hollow without the crash of 2020. ◆ is the paper's own result.\nA claim is true in the "
        "shaded part. Green: it holds. Red: it does not. Grey: too little data to tell. "
        "The numbers are the first sample's."
    )
    axes.text(-190, line + 0.4, key, size=7.5, color="0.3", va="center")
    figure.savefig(PICTURE, dpi=130, metadata={"Comment": snapshot_digest(), "Software": None})


def _draw_claim(axes: Any, line: int, samples: list[Row]) -> None:
    found = strip(samples)
    suffix = "" if samples[0]["data"] == "real" else " (simulated)"
    axes.text(-186, line, samples[0]["claim"] + suffix, size=8, va="center")
    unit = "%" if samples[0]["unit"].startswith("%") else ""
    axes.text(104, line, size(samples[0]).replace(" (", f"{unit} ("), size=7.5, va="center")
    for start, end in found.zones:
        axes.fill_between([start, end], line - 0.44, line + 0.44, color="#d5ecdf", linewidth=0)
    for index, mark in enumerate(found.marks):
        y = line + 0.22 * (index - (len(found.marks) - 1) / 2)
        colour = _COLOURS.get(mark.verdict, "0.45")
        axes.plot([mark.lower, mark.upper], [y, y], color=colour, linewidth=0.9)
        face = "white" if mark.without_crash else colour
        axes.plot(mark.at, y, "o", color=colour, markerfacecolor=face, markersize=3)
    if found.published is not None:
        axes.plot(found.published, line, "kD", markersize=3.5, alpha=0.75)


def _region(condition: str) -> list[Any]:
    """Parse `holds_if`, such as 'from -1 to 1', into the lowest, the highest and `between`."""
    word = condition.split()[0]
    limits = [float(number) for number in condition.split()[1::2]]
    open_ended = {"above": [*limits, math.inf], "below": [-math.inf, *limits]}
    return [*open_ended.get(word, limits), word != "outside"]


if __name__ == "__main__":
    for path, text in texts().items():
        path.write_text(text, encoding="utf-8")
    draw()
