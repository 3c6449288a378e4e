"""Running one task: its script, its receipt, and errors that a user can act on."""

import os
import resource
import runpy
import traceback
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from time import process_time

from b3vol.common.progress import DISPLAY
from b3vol.common.warning_log import WarningLog
from b3vol.errors import InputError, shortage
from b3vol.workflow.bundle import workflow_root
from b3vol.workflow.checksums import Checksums
from b3vol.workflow.locking import end_with_run
from b3vol.workflow.receipts import Receipt
from b3vol.workflow.software import loaded_code, package_checksums
from b3vol.workflow.tasks import Task

ERROR_MARK = "b3vol: error: "
SUCCESS_MARK = "Took "


class Job:
    """What a script's `main` is given. Inputs and outputs have the names that its rule gave."""

    def __init__(self, task: Task) -> None:
        self.settings = dict(task.settings)
        self.inputs = {name: list(map(Path, files)) for name, files in task.inputs.items()}
        self.outputs = {name: list(map(Path, files)) for name, files in task.outputs.items()}
        self.keep_going: bool = task.run["keep_going"]
        self.input_checksums: dict[str, str | None] = {}
        # They go into the receipt, and so are shown for as long as the result stands.
        self.warnings = WarningLog()

    def input(self, name: str) -> Path:
        (only,) = self.inputs[name]
        return only

    def output(self, name: str) -> Path:
        (only,) = self.outputs[name]
        return only


def run_task(task: Task) -> int:
    """Run the task in this process, whose standard error is its log, and give the exit code."""
    end_with_run(task.run["lock"], task.run["token"], task.run["pid"])
    DISPLAY.set("log")
    job = Job(task)
    try:
        if task.publishes:
            _run_script(task, job)
        else:
            _run_with_receipt(task, job)
    except Exception as error:
        _log(f"{ERROR_MARK}{shortage(error) or _cause(error)}")
        return 1
    for warning in job.warnings.entries:
        _log(f"b3vol: warning: {warning.kind}: {warning}")
    _log(f"{SUCCESS_MARK}{process_time():.2f} s and {_peak_megabytes():.0f} MB")
    return 0


def _run_script(task: Task, job: Job) -> None:
    runpy.run_path(str(workflow_root() / "scripts" / f"{task.script}.py"))["main"](job)


def _run_with_receipt(task: Task, job: Job) -> None:
    token, refusal = task.run["token"], Receipt.read(task.receipt).refusal
    # Snakemake retries every failure, but only a shortage of memory or disk can end differently.
    if token and refusal[:1] == [token]:
        raise InputError(refusal[1])
    unfinished, checksums = Receipt(outputs=dict.fromkeys(task.writes)), Checksums()
    unfinished.write(task.receipt)
    try:
        # Both come before the work, so that a file edited meanwhile does not pass for the one used.
        package_checksums()
        job.input_checksums = {name: checksums.of(name, task.tickers) for name in task.reads}
        _run_script(task, job)
    except Exception as error:
        if not shortage(error):
            replace(unfinished, refusal=[token, _cause(error)]).write(task.receipt)
        raise
    Receipt(
        key=task.key,
        code=loaded_code(),
        inputs=job.input_checksums,
        outputs={name: checksums.of(name) for name in task.writes},
        tickers=task.tickers,
        ticker_keys=task.ticker_keys,
        warnings=list(map(list, job.warnings.entries)),
    ).write(task.receipt)


def _cause(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    summary = traceback.format_exception_only(error)[-1].strip()[:300]
    return f"{summary}. This is a fault of b3vol; please report it.\n{traceback.format_exc()}"


def _log(text: str) -> None:
    with suppress(OSError):
        os.write(2, f"{text}\n".encode(errors="backslashreplace"))


def _peak_megabytes() -> float:
    # On Linux, `getrusage` would also count the process that started this one.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
