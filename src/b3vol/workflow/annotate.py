"""Captions and categories for `snakemake --report`."""

import re
from pathlib import Path
from typing import Any

from b3vol.settings.exhibit_list import entry_of
from b3vol.settings.study import Study

_CAPTIONS = Path(".snakemake/b3vol/captions")


def report_entry(study: Study, name: str, file: str, language: str) -> dict[str, Any] | None:
    """The arguments of Snakemake's `report`, for the one format of each exhibit that it shows."""
    path = Path(file)
    if path.suffix not in (".csv", ".png") or path.parent.name not in ("tables", "figures"):
        return None
    # Snakemake takes each caption from a file of its own.
    text = (_CAPTIONS / study.paper / path.parent.name / f"{path.stem}.rst").resolve()
    text.parent.mkdir(parents=True, exist_ok=True)
    words = entry_of(study.entries(), f"{path.parent.name}/{path.stem}").text("caption", language)
    text.write_text(re.sub(r"([*`|_])", r"\\\1", words), encoding="utf-8")
    labels = {"study": name, "exhibit": path.stem}
    return {
        "caption": str(text),
        "category": study.TITLE,
        "subcategory": path.parent.name,
        "labels": labels,
    }
