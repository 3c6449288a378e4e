"""The register of public data files: where each is, its checksum and its rights."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import quote

PUBLIC_HOST = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class PublicFile:
    """A row of `register.csv`. `source` names the data sets that it is in, with spaces between.

    A file that is installed with a `package` has no address or checksum of its own.
    """

    source: str
    ticker: str
    file: str
    content: str
    github_repository: str
    commit: str
    path: str
    sha256: str
    repository_licence: str
    package: str = ""

    def address(self, host: str = PUBLIC_HOST) -> str:
        return f"{host.rstrip('/')}/{self.github_repository}/{self.commit}/{quote(self.path)}"


@cache
def public_files() -> dict[str, PublicFile]:
    with Path(__file__).with_name("register.csv").open(encoding="utf-8") as table:
        return {row["file"]: PublicFile(**row) for row in csv.DictReader(table)}


def source_names() -> list[str]:
    return sorted({name for entry in public_files().values() for name in entry.source.split()})


def source_files(source: str) -> list[PublicFile]:
    """List the files of a named data set, or one file by its registered path."""
    return [e for e in public_files().values() if source in (*e.source.split(), e.file)]
