"""English or Brazilian Portuguese, for everything that is read rather than parsed."""

import csv
import re
from collections.abc import Mapping
from pathlib import Path
from string import Formatter
from typing import Any

from b3vol.data.variants import VARIANTS
from b3vol.errors import check_choice
from b3vol.forecasting.notes import SEPARATOR, Doubt
from b3vol.report.exhibits import Source, numbering
from b3vol.report.labels import cell_label, variant_words
from b3vol.settings.exhibit_list import entry_of
from b3vol.settings.study import Study

_PRINTED_AS = "printed as"
_SWAPPED_MARKS = str.maketrans(".,", ",.")


class Language(Formatter):
    """Translates text that is written in English, and fills its {fields}.

    Translations come from the report's `portuguese.csv`, and then from the study's. `glossary` says
    what the study's codes mean. Text that has no translation is collected in `untranslated`.
    """

    def __init__(
        self, code: str = "en", study: Study | None = None, glossary: Mapping[str, str] = {}
    ) -> None:
        check_choice("language", code, ("en", "pt-BR"))
        self.code = code
        self.catalogue: dict[str, str] = {}
        self.untranslated: set[str] = set()
        self._entries = study.entries() if study else ()
        self._glossary = glossary
        self._edge_minutes = getattr(study, "edge_minutes", 15.0)
        if code != "en":
            self.catalogue = _read_catalogue(Path(__file__).parent)
            if study:
                self.catalogue |= _read_catalogue(study.folder())

    def translate(self, text: str, facts: Mapping[str, Any] | None = None, **more: Any) -> str:
        if self.catalogue and text not in self.catalogue:
            self.untranslated.add(text)
        return self.vformat(self.lookup(text), (), {**(facts or {}), **more})

    def lookup(self, text: str) -> str:
        """Translate text that may be data, such as a ticker, and leave any braces in it alone."""
        return self.catalogue.get(text, text)

    def label(self, name: str) -> str:
        """The translated label of a machine name. A paper's codes stay as the paper prints them."""
        return self.lookup(cell_label(name))

    def explain(self, name: str) -> str:
        """Like `label`, but spell out the glossary's codes and those of the cleaning variants."""
        if name in self._glossary:
            return f"{name}: {self.translate(self._glossary[name])}"
        codes = name.split(" / ")
        if set(codes) <= set(VARIANTS):
            words = (self.translate(variant_words(c), edge=self._edge_minutes) for c in codes)
            return " / ".join(words)
        return self.label(name)

    def verdict(self, verdict: str) -> str:
        """A verdict of the ledger, in words."""
        words = {"other-data": "on other data", "not-computable": "not computable"}
        return self.translate(words.get(verdict, verdict))

    def note(self, text: str) -> str:
        """A note of the ledger, as a sentence."""
        if text.startswith(f"{_PRINTED_AS} ") and text not in self.catalogue:
            text = self.lookup(_PRINTED_AS) + text.removeprefix(_PRINTED_AS)
        else:
            text = self.lookup(text)
        return f"{text[0].upper()}{text[1:]}."

    def doubts(self, note: str) -> str:
        """The note of a figure of risk. Its parts were filled in English, so each is read back."""
        return SEPARATOR.join(map(self._doubt, note.split(SEPARATOR))) if self.catalogue else note

    def _doubt(self, text: str) -> str:
        for template in Doubt:
            pattern = "".join(
                re.escape(words) + (f"(?P<{name}>.+)" if name else "")
                for words, name, *_ in self.parse(template)
            )
            if found := re.fullmatch(rf"(?P<holding>[^:]+: )?{pattern}", text):
                parts = self.parse(self.lookup(template))
                filled = (words + (self.number(found[n]) if n else "") for words, n, *_ in parts)
                return (found["holding"] or "") + "".join(filled)
        return self.lookup(text)

    def number(self, text: str) -> str:
        return text if self.code == "en" else text.translate(_SWAPPED_MARKS)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str):
            return self.explain(value) if format_spec == "label" else self.lookup(value)
        return self.number(format(value, format_spec))

    def source(self, source: Source) -> str:
        description = self.translate(source.description, source.facts)
        return f"{self.translate(source.heading)} ({description})"

    def title(self, folder: str, name: str, facts: Mapping[str, Any]) -> str:
        kind, number = numbering(name)
        title = entry_of(self._entries, f"{folder}/{name}").text("title", self.code)
        title = self.vformat(title, (), facts)
        return f"{self.translate(kind)} {number}. {title}" if number else title

    def caption(self, folder: str, name: str) -> str:
        return entry_of(self._entries, f"{folder}/{name}").text("caption", self.code)


def _read_catalogue(folder: Path) -> dict[str, str]:
    path = folder / "portuguese.csv"
    if not path.is_file():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        return {row["en"]: row["pt"] for row in csv.DictReader(file)}
