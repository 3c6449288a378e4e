"""`b3vol run`: Snakemake on the packaged workflow, under the current folder."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

import yaml

from b3vol.commands.bundle import workflow_root
from b3vol.settings.loading import read_document

_COPIES = Path(".snakemake/b3vol")


def main(options: Namespace) -> int:
    snakefile = workflow_root() / "Snakefile"
    arguments = ["--snakefile", str(snakefile), *_with_readable_configs(options.rest)]
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *arguments])


def _with_readable_configs(arguments: Sequence[str]) -> Iterator[str]:
    listing = False
    for word in arguments:
        flag, equals, value = word.partition("=")
        if word.startswith("-"):
            listing = flag in ("--configfile", "--configfiles")
            yield f"{flag}={_readable(value)}" if listing and equals else word
        else:
            yield _readable(word) if listing else word


def _readable(name: str) -> str:
    """Snakemake opens the file before the workflow can, as strict UTF-8 and with no limits."""
    path = Path(name)
    document = read_document(path)
    try:
        yaml.safe_load(path.read_text(encoding="utf-8"))
    except (ValueError, yaml.YAMLError):
        _COPIES.mkdir(parents=True, exist_ok=True)
        (_COPIES / path.name).write_text(json.dumps(document, default=str), encoding="utf-8")
        return str(_COPIES / path.name)
    return name
