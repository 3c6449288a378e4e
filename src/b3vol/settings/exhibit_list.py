"""A study's `exhibits.csv`, which declares each of its files once.

| Column | Holds |
|---|---|
| `file` | `tables/<name>`, `figures/<name>`, or a series (CSV, or `.parquet`); `*` matches |
| `when` | A setting that must be on, if any |
| `title`, `caption`, and the same with `_pt` | An empty caption repeats the one above. |

Rows are in the report's order. `opening/<figure>` names the figure that the study opens with; its
title is the study's question, and its caption the paper's answer.
"""

import csv
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from b3vol.errors import InputError


@dataclass(frozen=True)
class Entry:
    file: str
    when: str
    title: str
    caption: str
    title_pt: str
    caption_pt: str

    def text(self, part: str, language: str) -> str:
        return getattr(self, part if language == "en" else f"{part}_pt")


@cache
def read_entries(path: Path) -> tuple[Entry, ...]:
    entries = []
    captions = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["caption"]:
                captions = {name: row[name] for name in ("caption", "caption_pt")}
            entries.append(Entry(**row | captions))
    return tuple(entries)


def entry_of(entries: tuple[Entry, ...], file: str) -> Entry:
    for entry in entries:
        if fnmatchcase(file, entry.file):
            return entry
    raise InputError(f"{file}: has no row in the study's exhibits.csv; add one")


def series_file(name: str) -> str:
    return name if name.endswith(".parquet") else f"{name}.csv"
