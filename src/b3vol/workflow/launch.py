"""Setting up a Snakemake process: its plan, and the environment of its jobs."""

import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from b3vol.errors import InputError
from b3vol.settings.loading import load_config
from b3vol.workflow.plan import Plan


def make_plan(root: Path, files: Sequence[Path], overrides: Mapping[str, Any]) -> Plan:
    try:
        return Plan(load_config(files, overrides), root / "scripts")
    except InputError as error:
        # Snakemake would wrap any exception in a traceback of the Snakefile.
        print(f"b3vol: error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def prepare_jobs(root: Path) -> None:
    """Make `python -m scripts.x` run this interpreter and the very code that was hashed."""
    package_parent = Path(__file__).parents[2]
    _prepend("PATH", Path(sys.executable).parent)
    _prepend("PYTHONPATH", root, package_parent)
    os.environ["PYTHONSAFEPATH"] = "1"
    # Snakemake sets the BLAS and OpenMP counts from each rule's threads, but not this one.
    os.environ["NUMBA_NUM_THREADS"] = "1"


def _prepend(variable: str, *folders: Path) -> None:
    current = os.environ.get(variable)
    os.environ[variable] = os.pathsep.join([*map(str, folders), *([current] if current else [])])
