"""Setting up a Snakemake process: its plan, its lock, and the environment of its jobs."""

import fcntl
import os
import secrets
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from b3vol.config.loading import load_config, module_config
from b3vol.errors import InputError, shortage
from b3vol.workflow.fingerprint import Code
from b3vol.workflow.job import ERROR_MARK, RUN_VARIABLE
from b3vol.workflow.plan import Plan
from b3vol.workflow.preloader import preloader

_DEFAULT_RATE = 100, 1


def make_plan(workflow: Any, root: Path, given: Mapping[str, Any]) -> Plan:
    try:
        if workflow.modifier.modify_path("results", "output") != "results":
            raise InputError("the module takes no `prefix`; `name` sets the folder of its results")
        if not workflow.modifier.is_main_snakefile() and given:
            config = module_config(given)
        else:
            # Not `configfile:`, which would merge the user's datasets and studies into the demo's.
            settings = workflow.config_settings
            config = load_config(settings.configfiles, settings.config)
        environment = root / "envs" / "b3vol.yaml" if _uses_conda(workflow) else None
        return Plan(config, Code(root / "scripts", environment))
    except InputError as error:
        stop(str(error))


def prepare(workflow: Any, root: Path) -> None:
    """Make `python -m scripts.x` run this interpreter, or conda's, on the code that was hashed."""
    os.environ["PATH"] = _joined(Path(sys.executable).parent, os.environ.get("PATH"))
    # Snakemake clears PYTHONPATH for conda's jobs, so the rules set it from this variable.
    inherited = None if _uses_conda(workflow) else os.environ.get("PYTHONPATH")
    os.environ["B3VOL_PATH"] = _joined(root, inherited)
    # Not in the default profile, which would override a cluster's own number.
    if workflow.resource_settings.cores is None:
        from snakemake.utils import available_cpu_count

        workflow.resource_settings.cores = available_cpu_count()
        workflow.register_resource("_cores", workflow.resource_settings.cores)


def begin(workflow: Any, plan: Plan) -> None:
    """Before any job of a real run is judged or started."""
    _lock(plan)
    os.environ[RUN_VARIABLE] = secrets.token_hex(8)
    if workflow.local_exec and "mem_mb" not in workflow.global_resources:
        # So that a job that is retried with more memory has fewer others beside it.
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        workflow.register_resource("mem_mb", memory // 10**6)
    rate = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and rate and (rate.max_jobs, rate.timespan) == _DEFAULT_RATE:
        # It is meant for a cluster's queue, and its timer holds up every run's end by a second.
        workflow.scheduling_settings.max_jobs_per_timespan = None


def preload(workflow: Any, stage: str) -> None:
    """Conda's jobs have other libraries, and a cluster's run elsewhere."""
    if workflow.local_exec and not _uses_conda(workflow):
        preloader().expect(stage)


def is_plain_input(name: str) -> bool:
    """Snakemake reads brackets as patterns, and fails a job whose input is dated after its output.

    Such a file goes undeclared; its receipt watches it all the same.
    """
    with suppress(OSError):
        if Path(name).stat().st_mtime > time.time():
            return False
    return not set(name) & set("{}<>")


def stop(message: str) -> NoReturn:
    # Snakemake would wrap any exception in a traceback of the Snakefile.
    print(f"{ERROR_MARK}{message}", file=sys.stderr, flush=True)
    os._exit(1)


def _lock(plan: Plan) -> None:
    """Unlike Snakemake's lock, this one dies with its process and needs no unlocking."""
    path = Path(".snakemake", f"b3vol-{plan.config.name}.lock")
    try:
        path.parent.mkdir(exist_ok=True)
        fcntl.flock(os.open(path, os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        stop(f"another run is writing {plan.folder}; wait for it, or change `name`")
    except OSError as error:
        if cause := shortage(error):
            stop(cause)
        print(f"b3vol: warning: {path}: this file system has no locks", file=sys.stderr)


def _uses_conda(workflow: Any) -> bool:
    methods = workflow.deployment_settings.deployment_method
    return any(method.name == "CONDA" for method in methods)


def _joined(first: Path, rest: str | None) -> str:
    return os.pathsep.join(filter(None, [str(first), rest]))
