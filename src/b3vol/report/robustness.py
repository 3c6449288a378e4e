"""Where a claim's verdict changes: without the crash, or on another sample."""

from collections.abc import Mapping, Sequence
from typing import Any

from b3vol.report.language import Language

Section = Mapping[str, Any]


def disagreements(part: Section, sections: Sequence[Section], language: Language) -> list[str]:
    """For each claim of this section, sentences that name the samples with another verdict."""
    others = [
        (sample_name(other, sections, language), claim)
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


def sample_name(part: Section, sections: Sequence[Section], language: Language) -> str:
    """The label of a study's data, or the study's name if another of that paper has that label."""
    alike = [p for p in sections if (p["paper"], p["label"]) == (part["paper"], part["label"])]
    return language.lookup(part["label"]) if len(alike) == 1 else part["name"]
