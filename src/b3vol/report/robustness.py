"""Where a claim's verdict changes: without the crash, or on another sample."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from b3vol.report.language import Language


def disagreements(
    part: Mapping[str, Any], sections: Sequence[Mapping[str, Any]], say: Language
) -> list[str]:
    """A sentence or none for each claim of this study's section."""
    return [" ".join(_differences(claim, part, sections, say)) for claim in part["english_claims"]]


def sample_name(
    part: Mapping[str, Any], sections: Sequence[Mapping[str, Any]], say: Language
) -> str:
    """Its data's label, unless another study of that paper has the same."""
    alike = [p for p in sections if (p["paper"], p["label"]) == (part["paper"], part["label"])]
    return say.word(part["label"]) if len(alike) == 1 else part["name"]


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
                sample = sample_name(other, sections, say)
                yield say("On {sample}: {verdict}.", sample=sample, verdict=its["verdict"])
