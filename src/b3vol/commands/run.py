"""`b3vol run`: Snakemake on the packaged workflow, under the current folder."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NoReturn

from b3vol.workflow.bundle import workflow_root

_COPIES = Path(".snakemake/b3vol")


def main(options: Namespace) -> NoReturn:
    """Replace this process with Snakemake's, so that a signal to the command reaches the run."""
    snakefile = workflow_root() / "Snakefile"
    arguments = ["--snakefile", str(snakefile), *_with_readable_configs(options.rest)]
    os.execv(sys.executable, [sys.executable, "-P", "-m", "b3vol.workflow", *arguments])


def _with_readable_configs(arguments: Sequence[str]) -> Iterator[str]:
    """The arguments, with each file after `--configfile` made readable to Snakemake."""
    listing = False
    for word in arguments:
        flag, equals, value = word.partition("=")
        if word.startswith("-"):
            listing = flag in ("--configfile", "--configfiles")
            yield f"{flag}={_readable(value)}" if listing and equals else word
        else:
            yield _readable(word) if listing else word


def _readable(name: str) -> str:
    """The file itself, or a JSON copy if Snakemake, which reads only plain UTF-8, would fail."""
    # Imported here so that a run without --configfile does not wait for them.
    import yaml

    from b3vol.config.documents import read_document

    path = Path(name)
    document = read_document(path)
    try:
        yaml.safe_load(path.read_text(encoding="utf-8"))
    except (ValueError, yaml.YAMLError):
        _COPIES.mkdir(parents=True, exist_ok=True)
        (_COPIES / path.name).write_text(json.dumps(document, default=str), encoding="utf-8")
        return str(_COPIES / path.name)
    return name
