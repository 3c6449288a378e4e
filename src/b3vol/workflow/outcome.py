"""What a run says when it ends: its warnings by kind, and the causes of a failure."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from b3vol.common.warning_log import WarningLog
from b3vol.errors import OUT_OF_MEMORY, full_disk, shortage
from b3vol.workflow.job import ERROR_MARK, SUCCESS_MARK
from b3vol.workflow.tasks import Task

_MOST_ERRORS = 5
_SHOWN_PER_KIND = 3
_WIDEST = 200


def warning_summary(warnings: WarningLog) -> list[str]:
    """The first few warnings of each kind, and how many more there are."""
    lines = []
    for kind, entries in warnings.by_kind().items():
        texts = list(dict.fromkeys(map(str, entries)))
        lines.append(f"b3vol: warning: {kind} ({len(texts)})")
        for text in texts[:_SHOWN_PER_KIND]:
            lines.append(f"  {text}" if len(text) <= _WIDEST else f"  {text[: _WIDEST - 3]}...")
        if len(texts) > _SHOWN_PER_KIND:
            lines.append(f"  and {len(texts) - _SHOWN_PER_KIND} more in the logs")
    return lines


def failure_causes(failed: Iterable[tuple[Task, int]]) -> list[str]:
    """Why these tasks failed, each given with its number of tries.

    The causes come from the jobs' logs, which on a cluster no terminal has seen.
    """
    causes, silent = [], []
    for task, tries in sorted(failed, key=lambda pair: pair[0].name):
        try:
            log = Path(task.log).read_text(encoding="utf-8", errors="replace")
        except OSError:
            log = ""
        if cause := _logged_cause(task, log):
            causes.append(cause)
        # In a cluster's group, one job's failure counts against those that succeeded too.
        elif not log.rstrip().rpartition("\n")[2].startswith(SUCCESS_MARK):
            silent.append((task, tries))
    if silent and not causes:
        return [_silent_cause(*silent[0])]
    return list(dict.fromkeys(causes))[:_MOST_ERRORS]


def _logged_cause(task: Task, log: str) -> str:
    message, traceback, _ = log.partition(ERROR_MARK)[2].partition("\nTraceback (")
    if message:
        return f"{message.strip()} See {task.log}." if traceback else message.strip()
    if "Traceback (" in log or "python: " in log:
        last = log.strip().rpartition("\n")[2][:300]
        return full_disk(log) or f"the job {task.name} could not start: {last}. See {task.log}."
    return ""


def _silent_cause(task: Task, tries: int) -> str:
    """A job that logged nothing was killed, unless the disk had no room for its log."""
    try:
        with tempfile.TemporaryFile(dir=task.folder) as probe:
            probe.write(bytes(2**16))
    except OSError as error:
        if cause := shortage(error):
            return cause
    times = f" {tries} times" if tries > 1 else ""
    return (
        f"the job {task.name} was killed{times}, most likely for lack of memory or, on a "
        f"cluster, of time. {OUT_OF_MEMORY}"
    )
