"""A paper's verdict in plain words, from the findings of a run and the paper's `summary.csv`.

| `part` | Its text is |
|---|---|
| `says` | What the paper says. |
| `finds` | A sentence for when the `claims` have this `outcome`. It may hold the effect, below. |
| `figure` | The caption of a figure of the `claims`, sample by sample. |
| `limit` | What other data cannot tell, or with no `outcome`, what no data can. |

`claims` holds the claims' first words, with `|` between several. Those of the `finds` rows are the
paper's main claims, which decide its verdict. An outcome without a sentence gets a standard one.
`{change}` is the first claim's effect, and `{size}` the same without its sign.
"""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from b3vol.report.claims import FAILS, HOLDS, UNDECIDED
from b3vol.report.language import Language

Finding = Mapping[str, Any]
# A finding that holds over all its samples together, but on fewer than half of them alone.
HOLDS_WEAKLY = "holds weakly"
_STANDARD = {
    HOLDS: "It holds that: “{claim}”",
    FAILS: "It does not hold that: “{claim}”",
    UNDECIDED: "The data cannot settle: “{claim}”",
}
_NOT_TESTED = "This run has no real data for it, so it tests the code and not the paper."


@dataclass(frozen=True)
class Verdict:
    """`tone` is the verdict of a single claim that the `verdict` on the paper is nearest to."""

    says: str
    finds: str
    verdict: str
    tone: str


@dataclass(frozen=True)
class Summary:
    rows: list[dict[str, str]]
    language: Language

    def parts(self, part: str) -> list[dict[str, str]]:
        column = "en" if self.language.code == "en" else "pt"
        return [row | {"text": row[column]} for row in self.rows if row["part"] == part]

    def verdict(self, findings: Sequence[Finding]) -> Verdict:
        """Judge the paper by its own `findings`, which need `holding`, a count of samples."""
        (says,), translate = self.parts("says"), self.language.translate
        real = [finding for finding in findings if finding["data"] == "real"]
        groups = dict.fromkeys(row["claims"] for row in self.parts("finds"))
        main = {claims: named(claims, real) for claims in groups}
        if not any(main.values()):
            return Verdict(says["text"], translate(_NOT_TESTED), translate("Not tested"), UNDECIDED)
        sentences = [text for pair in main.items() for text in self._sentences(*pair)]
        outcomes = [finding["verdict"] for found in main.values() for finding in found]
        # A main claim that this data cannot even ask is not settled by it.
        outcomes += [UNDECIDED] * (sum(len(claims.split("|")) for claims in main) - len(outcomes))
        words, tone = _overall(outcomes)
        return Verdict(says["text"], " ".join(sentences), translate(words), tone)

    def _sentences(self, claims: str, found: Sequence[Finding]) -> list[str]:
        texts = {r["outcome"]: r["text"] for r in self.parts("finds") if r["claims"] == claims}
        outcomes = {finding["verdict"] for finding in found}
        if len(outcomes) == 1 and len(found) == len(claims.split("|")):
            first, outcome = found[0], outcomes.pop()
            if (
                outcome == HOLDS
                and 2 * first["holding"] < first["samples"]
                and HOLDS_WEAKLY in texts
            ):
                outcome = HOLDS_WEAKLY
            if outcome in texts:
                effect = first["effect"] or 0
                change = self.language.number(f"{effect:+.{0 if abs(effect) >= 5 else 1}f}")
                return [texts[outcome].format(change=change.replace("-", "−"), size=change[1:])]
        return [
            self.language.translate(_STANDARD[f["verdict"]], claim=f.get("words", f["claim"]))
            for f in found
        ]


def read_summary(folder: Path) -> list[dict[str, str]]:
    with (folder / "summary.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def named(claims: str, findings: Sequence[Finding]) -> list[Finding]:
    """The findings whose claims start with any of these words, in their order."""
    return [f for start in claims.split("|") for f in findings if f["claim"].startswith(start)]


def _overall(outcomes: Sequence[str]) -> tuple[str, str]:
    holding, failing = outcomes.count(HOLDS), outcomes.count(FAILS)
    if holding == len(outcomes):
        return "Holds", HOLDS
    if 2 * holding > len(outcomes):
        return "Mostly holds", HOLDS
    if holding:
        return (
            "Partly holds, partly fails" if failing else "Partly holds, partly undecided"
        ), "mixed"
    return ("Does not hold", FAILS) if failing else ("Undecided", UNDECIDED)
