"""Running a rule's script: its arguments, its receipt, and errors that a user can act on."""

import json
import os
import re
import resource
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import process_time
from typing import Any, NoReturn

from b3vol.errors import InputError, shortage
from b3vol.workflow.checksums import Checksums
from b3vol.workflow.receipts import Receipt

_Sides = dict[tuple[str, str], list[str]]
_FILE_FLAG = re.compile(r"--(in|out|with)\.(\w+)")
ERROR_MARK = "b3vol: error: "
RUN_VARIABLE = "B3VOL_RUN"


@dataclass(frozen=True)
class Job:
    settings: dict[str, Any]
    files: dict[str, list[Path]]
    receipt: Receipt = field(default_factory=Receipt)

    def file(self, name: str) -> Path:
        (only,) = self.files[name]
        return only

    def warn(self, kind: str, text: str) -> None:
        """Kept in the receipt, so that it is shown for as long as the result stands."""
        self.receipt.warnings.append([kind, text])
        _log(f"b3vol: warning: {kind}: {text}")


def run(main: Callable[[Job], None]) -> NoReturn:
    # Every file is closed by then, and taking the libraries apart would only cost time.
    os._exit(execute(main))


def execute(main: Callable[[Job], None]) -> int:
    """Call `main` with the command line of `Step.arguments`. Standard error is the job's log."""
    settings, sides = json.loads(sys.argv[1]), _named_files(sys.argv[2:])
    settings.pop("code", None)
    job = Job(settings, {name: list(map(Path, group)) for (_, name), group in sides.items()})
    try:
        if "receipt" in settings:
            _run_with_receipt(main, job, sides)
        else:
            main(job)
    except Exception as error:
        _log(f"{ERROR_MARK}{shortage(error) or _cause(error)}")
        return 1
    _log(f"Took {process_time():.2f} s and {_peak_megabytes():.0f} MB")
    return 0


def _run_with_receipt(main: Callable[[Job], None], job: Job, sides: _Sides) -> None:
    task, place = job.settings.pop("task"), job.settings.pop("receipt")
    reads, writes = (
        [file for (its_side, _), group in sides.items() if its_side == side for file in group]
        for side in ("in", "out")
    )
    this_run = os.environ.get(RUN_VARIABLE, "")
    # Snakemake retries every failure, and only a shortage can end differently.
    if this_run and (refusal := Receipt.read(place).refusal)[:1] == [this_run]:
        raise InputError(refusal[1])
    unfinished, receipt, checksums = (
        Receipt(outputs=dict.fromkeys(writes)),
        job.receipt,
        Checksums(),
    )
    unfinished.write(place)
    try:
        # Before the work, so that a file edited meanwhile does not pass for the one that was read.
        receipt.only = job.settings.pop("only", [])
        receipt.inputs = {name: checksums.of(name, receipt.only) for name in reads}
        main(job)
    except Exception as error:
        if not shortage(error):
            replace(unfinished, refusal=[this_run, _cause(error)]).write(place)
        raise
    receipt.task, receipt.outputs = task, {name: checksums.of(name) for name in writes}
    receipt.write(place)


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
    """On Linux `getrusage` would also count the process that started this one."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _named_files(words: Sequence[str]) -> _Sides:
    files: _Sides = {}
    for word in words:
        if flag := _FILE_FLAG.fullmatch(word):
            current = files.setdefault((flag[1], flag[2]), [])
        else:
            current.append(word)
    return files
