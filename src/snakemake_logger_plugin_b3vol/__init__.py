"""`--logger b3vol`: Snakemake's output goes to `logs/run.log`, and the terminal gets what matters.

That is the progress, then the warnings, then the report's path or the cause of the failure. The
workflow marks its own records with fields whose names start with `b3vol_`.
"""

import logging
import os
import sys
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import IO, Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_SECONDS_BETWEEN_LINES = 15
_LAST_LINES = 12


class Progress:
    """A bar on a terminal. Elsewhere a line at the start, then at most one for each tenth."""

    def __init__(self, total: int) -> None:
        # Imported here, since Snakemake loads this plugin at every start.
        from tqdm import tqdm

        layout = "{percentage:3.0f}% |{bar:24}| {n}/{total} jobs, {elapsed}{postfix}"
        self.bar = tqdm(total=total, bar_format=layout, leave=False, disable=None)
        self.total, self._last_tenth, self._last_time = total, 0, monotonic()
        if self.bar.disable:
            print(f"Running {total} jobs", file=sys.stderr, flush=True)

    def show(self, done: int, rules: set[str]) -> None:
        tenth = 10 * done // self.total
        if not self.bar.disable:
            self.bar.n = done
            self.bar.set_postfix_str(", ".join(sorted(rules)))
        elif tenth > self._last_tenth and monotonic() - self._last_time > _SECONDS_BETWEEN_LINES:
            self._last_tenth, self._last_time = tenth, monotonic()
            print(f"{done} of {self.total} jobs done", file=sys.stderr, flush=True)


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = False
    # It sees every record, whatever `--quiet` says, and has Snakemake format them.
    has_filter = True
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._started = monotonic()
        self._early: list[tuple[logging.LogRecord, str]] = []
        self._log_path: Path | None = None
        self._log: IO[str] | None = None
        self._progress: Progress | None = None
        self._done = 0
        self._running: dict[int, str] = {}
        self._report: Path | None = None
        self._warnings: list[str] = []
        self._causes: list[str] = []
        self._errors: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        fields, text = vars(record), self.format(record)
        if fields.get("event") == LogEvent.SHELLCMD or text in ("", "None"):
            return
        if "b3vol_log" in fields:
            self._open_log(fields["b3vol_log"])
        if not self._log_path:
            self._early.append((record, text))
            return
        self._write("\n".join(fields.get("b3vol_warnings", [text])))
        self._follow_progress(fields)
        self._report = fields.get("b3vol_report", self._report)
        if "b3vol_warnings" in fields:
            self._warnings.append(text)
        elif "b3vol_error" in fields:
            self._causes.append(text)
        elif record.levelno >= logging.ERROR:
            self._errors += text.splitlines()

    def close(self) -> None:
        if self._log_path:
            self._conclude(self._log_path)
        elif self._early:
            self._print_early_records()
        self._log_path, self._early = None, []
        super().close()

    def _open_log(self, path: Path) -> None:
        self._log_path = path
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._log = path.open("w", buffering=1, encoding="utf-8", errors="backslashreplace")
        for _, text in self._early:
            self._write(text)

    def _write(self, text: str) -> None:
        if self._log:
            with suppress(OSError):
                self._log.write(f"{text}\n")

    def _follow_progress(self, fields: dict[str, Any]) -> None:
        match fields.get("event"):
            case LogEvent.RUN_INFO:
                self._progress = Progress(fields["stats"]["total"])
            case LogEvent.JOB_INFO:
                self._running[fields["jobid"]] = fields["rule_name"]
            case LogEvent.JOB_FINISHED:
                self._running.pop(fields["job_id"], None)
            case LogEvent.PROGRESS:
                self._done = fields["done"]
        if self._progress:
            self._progress.show(self._done, set(self._running.values()))

    def _print_early_records(self) -> None:
        """No job ran, as with `--dry-run` or `--lint`. An error is shown alone."""
        errors = [text for record, text in self._early if record.levelno >= logging.ERROR]
        stream = sys.stdout if self.common_settings.stdout and not errors else sys.stderr
        print(*(errors or [text for _, text in self._early]), sep="\n", file=stream)

    def _conclude(self, log: Path) -> None:
        if self._progress:
            self._progress.bar.close()
        if self._log:
            with suppress(OSError):
                self._log.close()
        for text in self._warnings:
            print(text, file=sys.stderr, flush=True)
        if self._causes or (self._errors and not self._has_finished()):
            words = ["b3vol: error: Snakemake stopped with these words:"]
            causes = self._causes or ["\n  ".join(words + self._errors[-_LAST_LINES:])]
            print(f"Log: {_nearby(log)}", *causes, sep="\n", file=sys.stderr)
            return
        minutes, seconds = divmod(round(monotonic() - self._started), 60)
        took = f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
        done = f"Ran {self._progress.total} jobs in {took}." if self._progress else "Up to date."
        print(f"{done} Log: {_nearby(log)}")
        if self._report:
            print(f"Report: {_nearby(self._report)}", flush=True)
        else:
            print("Only what was asked for is current. Run without a target for the report.")

    def _has_finished(self) -> bool:
        """A job that failed once may have succeeded when it was tried again."""
        return bool(self._progress and self._done == self._progress.total)


def _nearby(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
