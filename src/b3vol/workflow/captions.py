"""Captions and categories for `snakemake --report`."""

import re
import sys
from pathlib import Path

from snakemake.io import report

from b3vol.settings.exhibit_list import entry_of
from b3vol.workflow.plan import StudyPlan

_CAPTIONS = Path(".snakemake/b3vol/captions")
_SHOWN = {"tables": ".csv", "figures": ".png"}


def with_captions(
    files: dict[str, list[str]], study: StudyPlan, language: str
) -> dict[str, list[str]]:
    """A study's files by kind, with one format of each table and figure marked for the report."""
    # Snakemake takes each caption from a file of its own, so they are written only when needed.
    if not any(word.startswith("--report") for word in sys.argv):
        return files
    return {kind: [_marked(file, kind, study, language) for file in files[kind]] for kind in files}


def _marked(file: str, kind: str, study: StudyPlan, language: str) -> str:
    name, settings = Path(file).stem, study.settings
    if Path(file).suffix != _SHOWN.get(kind):
        return file
    words = entry_of(settings.entries(), f"{kind}/{name}").text("caption", language)
    caption = (_CAPTIONS / settings.paper / kind / f"{name}.rst").resolve()
    caption.parent.mkdir(parents=True, exist_ok=True)
    caption.write_text(re.sub(r"([*`|_])", r"\\\1", words), encoding="utf-8")
    labels = {"study": study.name, "exhibit": name}
    return report(file, str(caption), category=settings.TITLE, subcategory=kind, labels=labels)
