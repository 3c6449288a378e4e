"""`b3vol run`: Snakemake on the packaged workflow, under the current folder."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from b3vol.commands.watch import watch
from b3vol.workflow.bundle import workflow_root

_ENGINE = "b3vol.workflow.engine"
_COPIES = Path(".snakemake/b3vol")
_ASKS_FOR_SNAKEMAKES_OUTPUT = {"--raw", "--verbose", "--logger", "--printshellcmds", "-p"}


def main(options: Namespace) -> int:
    snakefile = workflow_root() / "Snakefile"
    words = _with_readable_configs([word for word in options.rest if word != "--raw"])
    command = [sys.executable, "-P", "-m", _ENGINE, "--snakefile", str(snakefile), *words]
    if {word.partition("=")[0] for word in options.rest} & _ASKS_FOR_SNAKEMAKES_OUTPUT:
        os.execv(sys.executable, command)
    return watch(command)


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
