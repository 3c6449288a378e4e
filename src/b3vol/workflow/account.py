"""What a run did, for the person who started it: progress, warnings, and why it failed.

It listens to the events that Snakemake offers its logger plugins. Under `b3vol run` it passes them
to that command, which sees the end of this process too; otherwise it prints its closing words.
"""

import atexit
import json
import logging
import os
import signal
import socket
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Mapping
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from b3vol.errors import OUT_OF_MEMORY, full_disk, shortage
from b3vol.workflow.job import ERROR_MARK
from b3vol.workflow.plan import Plan
from b3vol.workflow.publishing import ResultsFolder
from b3vol.workflow.receipts import Receipt
from b3vol.workflow.steps import Step
from b3vol.workflow.terminal import DISPLAY_VARIABLE, grouped_warnings

_MOST_ERRORS = 5


class Account(logging.Handler):
    """`reasons` fills up with each step that is judged, and says why it must run, if it must."""

    def __init__(
        self,
        plan: Plan,
        results: ResultsFolder,
        reasons: Mapping[Step, str],
        runs_jobs: bool,
        dry: bool,
    ) -> None:
        super().__init__()
        self.plan, self.results, self.reasons = plan, results, reasons
        self.planned: set[Step] = set()
        self.by_log = {step.log: step for step in plan.steps.values()}
        self.running: dict[int, Step] = {}
        self.failures: Counter[Step] = Counter()
        self.finished: set[Step] = set()
        self.display = _connect() if runs_jobs else None
        if runs_jobs:
            logger.addHandler(self)
            # By then Snakemake has left the folder that `--directory` names.
            atexit.register(self._conclude_in, Path.cwd())
            self._send(log=str(Path(plan.folder, "logs", "run.log").absolute()))
        elif dry:
            atexit.register(self._explain)

    def emit(self, record: logging.LogRecord) -> None:
        facts = vars(record)
        match str(facts.get("event")):
            case "run_info":
                self._send(total=facts["stats"]["total"])
            case "progress":
                self._send(done=facts["done"])
            case "job_info" if step := self.by_log.get(next(iter(facts["log"]), "")):
                self.running[facts["jobid"]] = step
                self._send(stages=sorted({_stage(step) for step in self.running.values()}))
            case "job_finished" if step := self.running.pop(facts["job_id"], None):
                self.finished.add(step)
            case "job_error" | "group_error":
                for job in facts.get("job_error_info", [facts]):
                    if step := self.running.pop(job["jobid"], None):
                        self.failures[step] += 1

    def _conclude_in(self, folder: Path) -> None:
        with chdir(folder):
            self.results.checksums.save()
            self._conclude()

    def _conclude(self) -> None:
        whole = self._is_done(self.plan.steps["publish"])
        warnings = [
            (kind, text)
            for step in self.plan.steps.values()
            if self._is_done(step) and not step.publishes
            for kind, text in Receipt.read(step.receipt).warnings
        ]
        if whole:
            kind = "not part of this run, and left as it is"
            warnings += [(kind, name) for name in self.results.strangers()]
        errors = self._errors()
        report = str(Path(self.plan.folder, "report.html").absolute()) if whole else ""
        if self.display:
            self._send(warnings=warnings, errors=errors, report=report)
            return
        lines = [*grouped_warnings(warnings), *(f"{ERROR_MARK}{error}" for error in errors)]
        if whole and not errors:
            lines.append(f"Report: {os.path.relpath(report)}")
        if lines:
            print("", *lines, sep="\n", file=sys.stderr)

    def _is_done(self, step: Step) -> bool:
        return step in self.finished or self.reasons.get(step) == ""

    def _errors(self) -> list[str]:
        causes = {step: _logged_cause(step) for step in self.failures if step not in self.finished}
        # In a cluster's group, one job's failure counts against all, and the others say nothing.
        found = list(dict.fromkeys(filter(None, causes.values())))
        if silent := [step for step in causes if not found and not _succeeded(step)]:
            found = [self._silent_cause(silent[0])]
        return found[:_MOST_ERRORS]

    def _silent_cause(self, step: Step) -> str:
        try:
            with tempfile.TemporaryFile(dir=step.root) as probe:
                probe.write(bytes(2**16))
        except OSError as error:
            if cause := shortage(error):
                return cause
        tries = f" {self.failures[step]} times" if self.failures[step] > 1 else ""
        return (
            f"the job {step.name} was killed{tries}, most likely for lack of memory or, on a "
            f"cluster, of time. {OUT_OF_MEMORY}"
        )

    def _explain(self) -> None:
        counts = Counter((_stage(s), self.reasons[s]) for s in self.planned if self.reasons[s])
        if counts:
            print("\nWhy b3vol forces these jobs:")
        for (stage, reason), count in sorted(counts.items()):
            print(f"    {stage} ({count}): {reason}")

    def _send(self, **event: Any) -> None:
        if self.display:
            with suppress(OSError):
                self.display.sendall(f"{json.dumps(event)}\n".encode())


def _connect() -> socket.socket | None:
    if not (descriptor := os.environ.pop(DISPLAY_VARIABLE, "")):
        return None
    display = socket.socket(fileno=int(descriptor))

    def end_with_the_command() -> None:
        with suppress(OSError):
            display.recv(1)
        os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=end_with_the_command, daemon=True).start()
    return display


def _stage(step: Step) -> str:
    return step.name.split("/")[0] if step.root.startswith("results") else "retrieve"


def _log_text(step: Step) -> str:
    try:
        return Path(step.log).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _succeeded(step: Step) -> bool:
    return _log_text(step).rstrip().rpartition("\n")[2].startswith("Took ")


def _logged_cause(step: Step) -> str:
    """From the job's log, which on a cluster no terminal has seen."""
    text = _log_text(step)
    message, traceback, _ = text.partition(ERROR_MARK)[2].partition("\nTraceback (")
    if message:
        return message.strip() + (f" See {step.log}." if traceback else "")
    if "Traceback (" in text or "python: " in text:
        last = text.strip().rpartition("\n")[2][:300]
        return full_disk(text) or f"the job {step.name} could not start: {last}. See {step.log}."
    return ""
