"""Where a claim's verdict changes: without the crash, or on another sample."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from b3vol.report.language import Language


def disagreements(
    part: Mapping[str, Any], sections: Sequence[Mapping[str, Any]], say: Language
) -> list[str]:
    """A sentence or none for each claim of this study's section."""
    return [" ".join(_differences(claim, part, sections, say)) for claim in part["english_claims"]]


def _differences(
    claim: Mapping[str, Any],
    part: Mapping[str, Any],
    sections: Sequence[Mapping[str, Any]],
    say: Language,
) -> Iterator[str]:
    if claim["verdict_without_crash"] not in ("", claim["verdict"]):
        yield say("Without the crash: {verdict}.", verdict=claim["verdict_without_crash"])
    for other in sections:
        for its in other["english_claims"] if other["paper"] == part["paper"] else ():
            same = all(its[key] == claim[key] for key in ("claim", "data"))
            if same and its["verdict"] != claim["verdict"]:
                yield say("In {study}: {verdict}.", study=other["name"], verdict=its["verdict"])
