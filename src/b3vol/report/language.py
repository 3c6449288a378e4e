"""English or Brazilian Portuguese, for everything that is read rather than parsed."""

import csv
from collections.abc import Mapping
from pathlib import Path
from string import Formatter
from typing import Any

from b3vol.data.variants import VARIANTS
from b3vol.report.exhibits import Source, numbering
from b3vol.report.labels import cell_label, variant_words
from b3vol.settings.exhibit_list import entry_of
from b3vol.settings.study import Study

_VERDICTS = {
    "reproduced": "reproduced",
    "differs": "differs",
    "other-data": "on other data",
    "simulated": "simulated",
    "not-computable": "not computable",
}
_NOTE_STARTS = ("printed as ",)
_SWAPPED_MARKS = str.maketrans(".,", ",.")


class Language(Formatter):
    """Text is written in English, with {gaps}, and looked up in the catalogue.

    That is the report's `portuguese.csv`, and then the one in the study's folder.
    """

    def __init__(self, code: str = "en", study: type[Study] | None = None) -> None:
        self.code, self.entries = code, study.entries() if study else ()
        self.catalogue: dict[str, str] = {}
        self.untranslated: set[str] = set()
        self.edge_minutes, self.in_words = 15.0, True
        self.words: Mapping[str, str] = {}
        folders = [Path(__file__).parent, *([study.folder()] if study else [])]
        for path in (folder / "portuguese.csv" for folder in folders):
            if code != "en" and path.is_file():
                with path.open(encoding="utf-8", newline="") as file:
                    self.catalogue |= {row["en"]: row["pt"] for row in csv.DictReader(file)}

    def __call__(self, text: str, facts: Mapping[str, Any] | None = None, **more: Any) -> str:
        if self.catalogue and text not in self.catalogue:
            self.untranslated.add(text)
        return self.vformat(self.word(text), (), {**(facts or {}), **more})

    def word(self, text: str) -> str:
        """For text that may be data, such as a ticker, and so has no gaps to fill."""
        return self.catalogue.get(text, text)

    def cell(self, text: str) -> str:
        """A machine name in plain words, unless the paper's own table uses its code."""
        if self.in_words and text in self.words:
            return f"{text}: {self(self.words[text])}"
        if self.in_words and (codes := text.split(" / ")) and set(codes) <= set(VARIANTS):
            return " / ".join(self(variant_words(code), edge=self.edge_minutes) for code in codes)
        return self.word(cell_label(text))

    def verdict(self, verdict: str) -> str:
        return self(_VERDICTS[verdict])

    def note(self, text: str) -> str:
        """A remark of the ledger, as a sentence."""
        start = next((s for s in _NOTE_STARTS if text.startswith(s)), "")
        if text in self.catalogue or not start:
            text = self.word(text)
        else:
            text = self.word(start.strip()) + text[len(start) - 1 :]
        return f"{text[0].upper()}{text[1:]}."

    def number(self, text: str) -> str:
        return text if self.code == "en" else text.translate(_SWAPPED_MARKS)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str):
            return self.cell(value) if format_spec == "label" else self.word(value)
        return self.number(format(value, format_spec))

    def source(self, source: Source) -> str:
        return f"{self(source.opening)} ({self(source.description, source.facts)})"

    def title(self, folder: str, name: str, facts: Mapping[str, Any]) -> str:
        kind, number = numbering(name)
        title = entry_of(self.entries, f"{folder}/{name}").text("title", self.code)
        return (f"{self(kind)} {number}. " if number else "") + self.vformat(title, (), facts)

    def caption(self, folder: str, name: str) -> str:
        return entry_of(self.entries, f"{folder}/{name}").text("caption", self.code)
