"""Watching Snakemake run: its output goes to a log, and the terminal gets what matters."""

import json
import os
import selectors
import signal
import socket
import subprocess
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import IO, Any

from b3vol.errors import OUT_OF_MEMORY, full_disk
from b3vol.workflow.terminal import DISPLAY_VARIABLE, Progress, grouped_warnings, shortened

_ERROR_MARK = "b3vol: error: "
_LAST_LINES = 12


def watch(command: Sequence[str]) -> int:
    ours, theirs = socket.socketpair()
    environment = {**os.environ, DISPLAY_VARIABLE: str(theirs.fileno())}
    with ours, theirs:
        process = subprocess.Popen(
            command, stderr=subprocess.PIPE, env=environment, pass_fds=[theirs.fileno()]
        )
        run = _Run()

        def pass_on(number: int, _: Any) -> None:
            run.interrupted = True
            # The terminal has sent Ctrl-C to Snakemake too, unless there is none.
            if number != signal.SIGINT or not sys.stderr.isatty():
                process.send_signal(number)

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, pass_on)
        assert process.stderr
        for stream, line in _lines(process, [ours.fileno(), process.stderr.fileno()]):
            if stream == ours.fileno():
                run.hear(json.loads(line))
            elif stream:
                run.record(line)
            if run.progress:
                run.progress.show()
        return run.conclude(process.wait())


def _lines(process: subprocess.Popen[bytes], streams: list[int]) -> Iterator[tuple[int, str]]:
    """Each stream's lines until the process has ended, and (0, "") in every quiet moment."""
    unfinished = dict.fromkeys(streams, b"")
    with selectors.DefaultSelector() as selector:
        for stream in streams:
            selector.register(stream, selectors.EVENT_READ)
        while True:
            # Jobs that outlive a killed Snakemake hold its streams open.
            ended = process.poll() is not None
            ready = selector.select(0 if ended else 0.5 if len(selector.get_map()) > 1 else 0.02)
            if ended and not ready:
                return
            for key, _ in ready:
                if not (chunk := os.read(key.fd, 2**16)):
                    selector.unregister(key.fd)
                *lines, unfinished[key.fd] = (unfinished[key.fd] + chunk).split(b"\n")
                yield from ((key.fd, line.decode(errors="replace")) for line in lines)
            yield 0, ""


class _Run:
    def __init__(self) -> None:
        self.started, self.interrupted = monotonic(), False
        self.progress: Progress | None = None
        self.facts: dict[str, Any] = {}
        # All of the output until there is a log, and then its end.
        self.output: deque[str] = deque()
        self.log: IO[str] | None = None

    def hear(self, event: dict[str, Any]) -> None:
        self.facts |= event
        if "log" in event:
            with suppress(OSError):
                Path(event["log"]).parent.mkdir(parents=True, exist_ok=True)
                self.log = Path(event["log"]).open("w", 1, encoding="utf-8")  # noqa: SIM115
            earlier, self.output = self.output, deque(maxlen=200)
            for line in earlier:
                self.record(line)
        if "total" in event:
            self.progress = Progress(event["total"])
        if self.progress:
            self.progress.done = self.facts.get("done", 0)
            self.progress.stages = ", ".join(self.facts.get("stages", ()))

    def record(self, line: str) -> None:
        self.output.append(line)
        self._write(line)

    def conclude(self, code: int) -> int:
        if self.progress:
            self.progress.close()
        warnings = self.facts.get("warnings", [])
        for kind, text in warnings:
            self._write(f"b3vol: warning: {kind}: {text}")
        if self.log:
            with suppress(OSError):
                self.log.close()
        log = _nearby(self.facts["log"]) if self.log else ""
        for line in grouped_warnings(warnings, " in the log"):
            print(line, file=sys.stderr, flush=True)
        if code:
            print(*[f"Log: {log}"] * bool(log), *self._causes(code), sep="\n", file=sys.stderr)
        elif "log" in self.facts:
            print(*self._summary(log), sep="\n", flush=True)
        elif self.output:
            # No jobs were asked for, as with --dry-run or --lint.
            print(*self.output, sep="\n", file=sys.stderr)
        return code if code >= 0 else 128 - code

    def _summary(self, log: str) -> Iterator[str]:
        minutes, seconds = divmod(round(monotonic() - self.started), 60)
        took = f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
        done = f"Ran {self.progress.total} jobs in {took}." if self.progress else "Up to date."
        yield f"{done} Log: {log}" if log else done
        if report := self.facts.get("report"):
            yield f"Report: {_nearby(report)}"
        else:
            yield "Only what was asked for is current. Run without a target for the report."

    def _causes(self, code: int) -> list[str]:
        text = "\n".join(self.output)
        if self.interrupted:
            causes = ["the run was interrupted. Run again to resume: finished jobs are kept."]
        elif self.facts.get("errors"):
            causes = self.facts["errors"]
        elif _ERROR_MARK in text:
            causes = [text.partition(_ERROR_MARK)[2]]
        elif cause := full_disk(text):
            causes = [cause]
        elif code < 0:
            causes = [f"Snakemake was killed, perhaps for lack of memory. {OUT_OF_MEMORY}"]
        elif "log" in self.facts:
            last = list(map(shortened, self.output))[-_LAST_LINES:]
            causes = ["\n  ".join(["Snakemake stopped with these words:", *last])]
        else:
            return [text.rpartition("Building DAG of jobs...\n")[2]]
        return [f"{_ERROR_MARK}{cause}" for cause in causes]

    def _write(self, line: str) -> None:
        if self.log:
            with suppress(OSError):
                self.log.write(f"{line}\n")


def _nearby(path: str) -> str:
    return os.path.relpath(path) if Path(path).is_relative_to(Path.cwd()) else path
