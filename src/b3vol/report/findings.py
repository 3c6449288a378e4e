"""One verdict for each headline claim, over all its samples: see docs/methods/inference.md."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from b3vol.inference.combining import Sample, combined
from b3vol.inference.effects import Effect
from b3vol.report.claim_rows import rounded
from b3vol.report.claims import FAILS, FEWEST_DAYS, HOLDS, UNDECIDED, Region

FINDING_COLUMNS = (
    *("paper", "claim", "made_by", "published", "effect", "lower", "upper", "unit"),
    *("samples", "verdict", "holds_if", "printed_size", "disagreement", "hindsight"),
    *("data", "studies", "days"),
)
Row = Mapping[str, Any]


def write_findings(sections: Sequence[Row], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, FINDING_COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(map(finding, by_claim(sections)))


def by_claim(sections: Sequence[Row]) -> Iterator[list[Row]]:
    """Yield each headline claim's real samples. Without any, its first simulated one stands in."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for part in sections:
        about = {"study": part["name"], "paper": part["paper"], "span": part["span"]}
        about["sample"] = part.get("sample")
        for claim, local in zip(part["english_claims"], part["claims"], strict=True):
            if claim["headline"]:
                key = part["paper"], claim["claim"], claim["holds_if"]
                groups.setdefault(key, []).append(claim | about | {"local": local})
    papers = [part["paper"] for part in sections]
    for rows in sorted(groups.values(), key=lambda rows: papers.index(rows[0]["paper"])):
        yield [row for row in rows if row["data"] == "real"] or rows[:1]


def finding(rows: Sequence[Row]) -> Row:
    """Combine one claim's rows of `claims.csv`, which also have their `span` and `days`."""
    first = rows[0]
    usable = [row for row in rows if row["lower"] is not None and row["upper"] is not None]
    samples = [Sample(_effect(row), *row["span"]) for row in usable]
    effect = combined(samples, first["errors_are_shared"])
    is_short = effect.days < FEWEST_DAYS and first["needs_days"]
    printed_size = ""
    if usable and first["published"] is not None:
        is_within = effect.lower <= first["published"] <= effect.upper
        printed_size = "within our interval" if is_within else "outside our interval"
    left_out = [f"{row['study']} gives no interval." for row in rows if row not in usable]
    return {
        **first,
        "effect": rounded(effect.estimate),
        "lower": rounded(effect.lower),
        "upper": rounded(effect.upper),
        "samples": len(usable),
        "holding": sum(row["verdict"] == HOLDS for row in usable),
        "verdict": UNDECIDED if is_short else Region(*first["true_if"]).verdict(effect),
        "printed_size": printed_size,
        "disagreement": " ".join([*_disagreements(usable), *left_out]),
        "studies": " ".join(row["study"] for row in usable),
        "days": effect.days,
    }


def _effect(row: Row) -> Effect:
    return Effect(row["effect"], row["lower"], row["upper"], row["days"])


def _disagreements(rows: Sequence[Row]) -> Iterator[str]:
    studies = {v: [row["study"] for row in rows if row["verdict"] == v] for v in (HOLDS, FAILS)}
    if all(studies.values()):
        yield f"It holds on {', '.join(studies[HOLDS])}, and not on {', '.join(studies[FAILS])}."
    elif rows:
        low, high = min(rows, key=lambda r: r["upper"]), max(rows, key=lambda r: r["lower"])
        if low["upper"] < high["lower"]:
            yield f"It is lower on {low['study']} than on {high['study']}, beyond their intervals."
