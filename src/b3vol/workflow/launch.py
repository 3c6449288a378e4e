"""Setting up a Snakemake process: its plan, and the environment of its jobs."""

import fcntl
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from b3vol.errors import InputError
from b3vol.settings.loading import load_config
from b3vol.workflow.job import ERROR_MARK
from b3vol.workflow.plan import Plan


def make_plan(root: Path, files: Sequence[Path], overrides: Mapping[str, Any]) -> Plan:
    try:
        return Plan(load_config(files, overrides), root / "scripts")
    except InputError as error:
        _stop(str(error))


def lock_results(plan: Plan) -> None:
    """Unlike Snakemake's lock, this one dies with its process and needs no unlocking."""
    path = Path(".snakemake", f"b3vol-{plan.config.name}.lock")
    path.parent.mkdir(exist_ok=True)
    try:
        fcntl.flock(os.open(path, os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        _stop(f"another run is writing {plan.folder}; wait for it, or change `name`")
    except OSError:
        print(f"b3vol: warning: {path}: this file system has no locks", file=sys.stderr)


def show_errors(plan: Plan, since: float) -> None:
    """Repeat this run's errors from the jobs' logs, which on a cluster no terminal has seen."""
    logs = [*Path(plan.folder, "logs").rglob("*.log"), *Path("resources/logs").rglob("*.log")]
    texts = (
        log.read_text(encoding="utf-8") for log in sorted(logs) if log.stat().st_mtime >= since - 2
    )
    for message in dict.fromkeys(text.partition(ERROR_MARK)[2].strip() for text in texts):
        if message:
            print(f"\n{ERROR_MARK}{message}\n", file=sys.stderr, flush=True)


def _stop(message: str) -> NoReturn:
    # Snakemake would wrap any exception in a traceback of the Snakefile.
    print(f"{ERROR_MARK}{message}", file=sys.stderr, flush=True)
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
