"""Write the findings, their picture and the docs' figures, from the snapshot of the real data.

A figure in a page stands between two comments, the first of which has the expression that gives it:
`<!--= finding("The price rule") -->−12.1% (−13.8 to −10.4)<!--/-->`.
"""

import hashlib
import re
import runpy
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from b3vol.config.model import STUDY_TYPES
from b3vol.report.claims import FAILS, HOLDS
from b3vol.report.language import Language
from b3vol.report.verdicts import Summary, Verdict, read_summary

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FIGURES = runpy.run_path(str(HERE / "figures.py"))
PICTURE = ROOT / "docs/figures/findings.png"
MARKED_PAGES = [
    *sorted(ROOT.glob("docs/papers/*.md")),
    ROOT / "docs/contest.md",
    ROOT / "docs/studies.md",
]
MARK = re.compile(r"<!--= (.*?) -->.*?<!--/-->")
_BLOCK = re.compile(r"(?<=<!-- findings -->\n).*(?=<!-- /findings -->)", re.DOTALL)
_COLOURS = {HOLDS: "#0b6b45", FAILS: "#b03a0a"}
Row = Mapping[str, Any]


def by_paper(findings: list[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in findings:
        groups.setdefault(STUDY_TYPES[row["paper"]].TITLE, []).append(row)
    return groups


def verdicts(findings: list[Row], code: str) -> list[tuple[str, str, Verdict]]:
    """Each paper's title, page and verdict, which is the one that the report opens with."""
    claims, found = FIGURES["read"]("claims"), []
    for paper in dict.fromkeys(row["paper"] for row in findings if row["made_by"] == "paper"):
        holding = claims.query("paper == @paper and data == 'real' and verdict == @HOLDS").claim
        own = [
            {**row, "holding": (holding == row["claim"]).sum()}
            for row in findings
            if row["paper"] == paper
        ]
        study = STUDY_TYPES[paper]
        language = Language(code, study.model_construct(paper=paper))
        verdict = Summary(read_summary(study.folder()), language).verdict(own)
        found.append(
            (language.lookup(study.TITLE), f"docs/papers/{paper.rstrip('0123456789')}.md", verdict)
        )
    return found


def texts() -> dict[Path, str]:
    templates = Environment(
        loader=FileSystemLoader(HERE),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    findings = FIGURES["rows"]("findings")
    facts = FIGURES | {"findings": findings, "papers": by_paper(findings)}

    def with_verdicts(page: Path, template: str, code: str) -> str:
        found = verdicts(findings, code)
        block = templates.get_template(template).render(facts, verdicts=found)
        return _BLOCK.sub(lambda _: block, page.read_text(encoding="utf-8"))

    def refreshed(mark: re.Match[str]) -> str:
        value = templates.compile_expression(mark[1], undefined_to_none=False)(facts)
        return f"<!--= {mark[1]} -->{value}<!--/-->"

    readme, guide = ROOT / "README.md", ROOT / "docs/guia-rapido.md"
    return {
        readme: with_verdicts(readme, "readme.jinja", "en"),
        guide: with_verdicts(guide, "guia.jinja", "pt-BR"),
        ROOT / "docs/findings.md": templates.get_template("page.jinja").render(facts),
        **{page: MARK.sub(refreshed, page.read_text(encoding="utf-8")) for page in MARKED_PAGES},
    }


def snapshot_digest() -> str:
    return hashlib.sha256((FIGURES["SNAPSHOT"] / "findings.csv").read_bytes()).hexdigest()


def draw() -> None:
    """Draw the effects that are changes in per cent, and that a paper prints, on one axis."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    findings = FIGURES["read"]("findings").dropna(subset="published")
    groups = by_paper(findings[findings.unit.str.startswith("% change")].to_dict("records"))
    figure = Figure(figsize=(8, 5.4))
    axes = figure.add_axes((0.56, 0.1, 0.42, 0.82))
    words: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "va": "center", "size": 10}
    line = 0.0
    for title, claims in groups.items():
        axes.text(-1.31, line, title, weight="bold", **words)
        for row in claims:
            text = textwrap.fill(row["claim"], 60)
            line += (height := 0.65 + 0.2 * text.count("\n"))
            colour = _COLOURS.get(row["verdict"], "0.45")
            axes.text(-1.27, line, text, linespacing=1, **words)
            axes.plot([row["lower"], row["upper"]], [line, line], color=colour, linewidth=2)
            axes.plot(row["effect"], line, "o", color=colour, markersize=7)
            axes.plot(row["published"], line, "kD", markerfacecolor="none", markersize=7)
            line += height - 0.45
        line += 0.75
    for label, colour in (
        ("holds", _COLOURS[HOLDS]),
        ("fails", _COLOURS[FAILS]),
        ("undecided", "0.45"),
    ):
        axes.plot([], [], "o-", color=colour, label=f"Ours: {label}")
    axes.plot([], [], "kD", markerfacecolor="none", label="Printed in the paper")
    figure.legend(loc="upper center", ncols=4, frameon=False)
    axes.axvline(0, color="0.3", linewidth=0.8, zorder=0)
    axes.set(
        ylim=(line - 0.4, -0.4), yticks=[], xlabel="Change in variance or error, with 95% interval"
    )
    axes.xaxis.set_major_formatter(PercentFormatter(decimals=0))
    axes.grid(axis="x", color="0.9")
    axes.spines[["left", "right", "top"]].set_visible(False)
    figure.savefig(PICTURE, dpi=130, metadata={"Comment": snapshot_digest(), "Software": None})


if __name__ == "__main__":
    for path, text in texts().items():
        path.write_text(text, encoding="utf-8")
    draw()
