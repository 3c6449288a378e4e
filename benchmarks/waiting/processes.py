"""Timing whole processes, from the file to the answer, on all cores."""

import io
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import pandas as pd

Command = list[str | Path]
# A child starts with its parent's peak memory, so a small process stands between.
_MEASURING = (
    "import resource, subprocess, sys; "
    "subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"
)


@dataclass(frozen=True)
class Process:
    seconds: float
    megabytes: float
    output: bytes

    def table(self) -> pd.DataFrame:
        return pd.read_csv(io.BytesIO(self.output))


def peer(*arguments: str | Path) -> Command:
    return [sys.executable, "-P", Path(__file__).with_name("peers.py"), *arguments]


def quickest(*commands: Command, rounds: int = 3) -> list[Process]:
    """The quickest run of each, taken in turns so that a busy moment hits all alike."""
    runs = [[_run(command) for command in commands] for _ in range(rounds)]
    return [min(own, key=lambda run: run.seconds) for own in zip(*runs, strict=True)]


def _run(command: Command) -> Process:
    environment = {name: text for name, text in os.environ.items() if "NUM_THREADS" not in name}
    start = perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-c", _MEASURING, *command],
        check=True,
        capture_output=True,
        env=environment,
    )
    return Process(perf_counter() - start, int(done.stderr) / 1e3, done.stdout)
