"""b3vol inside one Snakemake process: it makes the rules' tasks, judges them, and reports."""

import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from snakemake.logging import logger

from b3vol.common.warning_log import WarningLog
from b3vol.config.loading import load_config, module_config
from b3vol.errors import InputError, shortage
from b3vol.workflow.bundle import workflow_root
from b3vol.workflow.checksums import Checksums
from b3vol.workflow.freshness import FORCED, Freshness
from b3vol.workflow.job import ERROR_MARK
from b3vol.workflow.locking import RunLock, lock_path
from b3vol.workflow.outcome import failure_causes, warning_summary
from b3vol.workflow.plan import Plan
from b3vol.workflow.publishing import ResultsFolder, checksum_memory
from b3vol.workflow.receipts import Receipt
from b3vol.workflow.snakemake_internals import RunningWorkflow
from b3vol.workflow.software import software_key
from b3vol.workflow.tasks import Task

# A cluster's nodes learn the run's token from this variable.
_TOKEN_VARIABLE = "B3VOL_RUN"
# A job's settings, or a function of its wildcards that gives them.
Settings = dict[str, Any] | Callable[[Any], dict[str, Any]]
FileList = Callable[[Any], Iterable[str]]
_sessions: list["Session"] = []


def open_session(workflow: Any, module_settings: Mapping[str, Any]) -> "Session":
    """The session for this workflow. A module's rules are read again for each `use rule`."""
    host = RunningWorkflow(workflow)
    try:
        if host.has_prefix:
            raise InputError("the module takes no `prefix`; `name` sets the folder of its results")
        if host.is_module and module_settings:
            config = module_config(module_settings)
        else:
            # Not `configfile:`, which would merge the user's datasets and studies into the demo's.
            config = load_config(host.config_files, host.config_overrides)
        for session in _sessions:
            if session.host.wraps(workflow) and session.plan.config.name == config.name:
                return session
        _sessions.append(Session(host, Plan(config)))
    except InputError as error:
        refuse(str(error))
    return _sessions[-1]


def refuse(message: str) -> NoReturn:
    # Snakemake would wrap any other exception in a traceback of the Snakefile.
    sys.exit(f"{ERROR_MARK}{message}")


def declarable(files: FileList) -> FileList:
    """An input function that leaves out those of the user's files that Snakemake cannot take.

    It reads brackets as patterns, and fails a job whose input is dated after its output.
    """

    def plain_files(wildcards: Any) -> list[str]:
        plain = [file for file in files(wildcards) if not set(file) & set("{}<>")]
        return [file for file in plain if not _is_dated_ahead(Path(file))]

    return plain_files


def _is_dated_ahead(path: Path) -> bool:
    return path.exists() and path.stat().st_mtime > time.time()


@dataclass(frozen=True, eq=False)
class TaskParameter:
    """A rule's `params.task`. Snakemake calls it with each job's wildcards and files."""

    session: "Session"
    script: str
    settings: Settings
    all_inputs: Mapping[str, FileList]

    def __call__(self, wildcards: Any, input: Any, output: Any) -> Task:
        inputs = _by_name(input)
        inputs |= {name: list(files(wildcards)) for name, files in self.all_inputs.items()}
        after = inputs.pop("after", [])
        settings = self.settings(wildcards) if callable(self.settings) else self.settings
        if self.script == "publish":
            earlier = self.session.freshness.upstream(list(map(str, input)))
            settings = {**settings, "keys": {task.receipt: task.key for task in earlier}}
        software = software_key(self.script, self.session.host.uses_conda)
        run = self.session.facts_for_jobs()
        return Task(self.script, settings, inputs, _by_name(output), after, software, run)


def _by_name(files: Any) -> dict[str, list[str]]:
    return {
        name: [str(group)] if isinstance(group, str) else list(map(str, group))
        for name, group in files.items()
    }


class Session:
    def __init__(self, host: RunningWorkflow, plan: Plan) -> None:
        self.host, self.plan = host, plan
        self.results = ResultsFolder(plan.folder, Checksums(checksum_memory(plan.folder)))
        self.freshness = Freshness(self.results)
        self._lock: RunLock | None = None
        # A conda environment puts its own Python first on the path.
        self.python = "python" if host.uses_conda else sys.executable
        ours = [workflow_root() / name for name in ("Snakefile", "workflow/Snakefile")]
        if Path(host.main_snakefile).resolve() in map(Path.resolve, ours):
            host.default_to_all_cores()
        host.defer_to(self)

    def task(
        self, script: str, settings: Settings | None = None, **all_inputs: FileList
    ) -> TaskParameter:
        """A rule's `params.task`: run `scripts/<script>.py` with these settings.

        Each of `all_inputs` gives the full list of an input that the rule could declare only in
        part; see `declarable`.
        """
        return TaskParameter(self, script, settings or {}, all_inputs)

    def facts_for_jobs(self) -> dict[str, Any]:
        return {
            "lock": lock_path(self.plan.config.name),
            "token": self._lock.token if self._lock else os.environ.get(_TOKEN_VARIABLE, ""),
            "pid": os.getpid(),
            "keep_going": self.host.keeps_going,
        }

    def owns(self, task_parameter: object) -> bool:
        return isinstance(task_parameter, TaskParameter) and task_parameter.session is self

    def must_run(self, task: Task, forced: bool) -> bool:
        mode = self.host.mode
        if mode == "run" and not self._lock:
            self._begin()
        reason = self.freshness.judge(task, forced and mode != "touch", may_download=mode == "run")
        if reason and mode == "touch":
            raise InputError(
                f"--touch cannot make {task.name} current ({reason}), since b3vol goes by the "
                "contents of files and not by their dates. Run without it."
            )
        if not reason and mode == "run":
            _bring_dates_back(task.writes)
        return bool(reason)

    def conclude(self, error: BaseException | None) -> None:
        if self.host.mode == "dry run" and not error:
            self._explain()
        if self._lock:
            self._report(succeeded=not error)
            self.results.checksums.save()
            self._lock.release()
        for cause in self._causes(error) if error else []:
            logger.error(f"{ERROR_MARK}{cause}", extra={"b3vol_error": True})
        if isinstance(error, InputError):
            # Snakemake would print it again, with a traceback.
            sys.exit(1)

    def _begin(self) -> None:
        self._lock = RunLock(self.plan.config.name)
        if self.host.submits_jobs:
            os.environ[_TOKEN_VARIABLE] = self._lock.token
        log = Path(self.plan.folder, "logs", "run.log").absolute()
        logger.info(f"b3vol is writing {self.plan.folder}", extra={"b3vol_log": log})
        if not self._lock.is_exclusive:
            logger.warning("b3vol: warning: this file system has no locks")

    def _explain(self) -> None:
        counts: Counter[tuple[str, str]] = Counter()
        for task, reason in self.freshness.reasons.items():
            if reason not in ("", FORCED):
                counts[task.name.partition("/")[0], reason] += 1
        lines = [f"    {stage} ({n}): {reason}" for (stage, reason), n in sorted(counts.items())]
        if lines:
            logger.info("\n".join(["", "Why b3vol forces these jobs:", *lines]))

    def _report(self, succeeded: bool) -> None:
        """Log the closing words. b3vol's logger plugin finds them by their `b3vol_` fields."""
        finished = {task.name for task in self.host.finished_tasks()}
        done = [t for t, why in self.freshness.reasons.items() if not why or t.name in finished]
        receipts = [Receipt.read(task.receipt) for task in sorted(done, key=lambda t: t.name)]
        warnings = WarningLog(entry for receipt in receipts for entry in receipt.warnings)
        is_whole = any(task.name == "publish" for task in done)
        if is_whole:
            for name in self.results.foreign_files():
                warnings.add("", name, kind="not part of this run, and left as it is")
        if warnings.entries:
            every = [f"b3vol: warning: {entry.kind}: {entry}" for entry in warnings.entries]
            logger.warning("\n".join(warning_summary(warnings)), extra={"b3vol_warnings": every})
        if succeeded and is_whole:
            report = Path(self.plan.folder, "report.html")
            logger.info(f"Report: {report}", extra={"b3vol_report": report.absolute()})

    def _causes(self, error: BaseException) -> list[str]:
        if self._lock and self.host.was_interrupted(error):
            return ["the run was interrupted. Run again to resume: finished jobs are kept."]
        if isinstance(error, InputError):
            return [str(error)]
        if cause := shortage(error):
            return [cause]
        return failure_causes(self.host.failed_tasks())


def _bring_dates_back(files: Iterable[str]) -> None:
    """Date our own files no later than now, or Snakemake would fail the jobs that read them."""
    for path in map(Path, files):
        # Snakemake takes a folder's date from this file inside it.
        for dated in (path, path / ".snakemake_timestamp"):
            with suppress(OSError):
                if _is_dated_ahead(dated):
                    os.utime(dated)
