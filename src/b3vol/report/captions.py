"""What to see in each exhibit, from its paper's `captions.csv`."""

import csv
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

_PAPERS = Path(__file__).parents[1] / "papers"


def caption(paper: str, exhibit: str, language: str = "en") -> str:
    """`exhibit` is `tables/<name>` or `figures/<name>`; a row lists the patterns that it covers."""
    for row in _rows(paper):
        if any(fnmatchcase(exhibit, pattern) for pattern in row["exhibits"].split()):
            return row[language[:2]]
    raise KeyError(f"{paper} has no caption for {exhibit}")


@cache
def _rows(paper: str) -> list[dict[str, str]]:
    with (_PAPERS / paper / "captions.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
