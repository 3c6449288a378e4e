"""What a user waits for, in a fresh copy of these files and in a checkout of the first release."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from time import perf_counter

import yaml

from benchmarks.runs import ROOT, small_files
from benchmarks.timing import Comparison, best_times

BEFORE = "0365948"
_SMALL_RUN = {
    "name": "small",
    "datasets": {"d": {"files": "files", "tickers": ["SIM1"]}},
    "studies": {"s": {"paper": "araujo2015", "dataset": "d", "null_days": 0}},
}
# Set for the other benchmarks, by make, or on some machines, and not in a user's shell.
_UNUSUAL = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MAKEFLAGS", "PYTHONDONTWRITEBYTECODE")


def comparisons() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as scratch:
        sides = _present_files(Path(scratch, "now")), _first_release(Path(scratch, "before"))

        def compare(work: str, make: str, target: float) -> Comparison:
            ours, theirs = (_seconds(side, _make(make)) for side in sides)
            return Comparison(work, "before", ours, theirs, target)

        yield compare("The installation, with our kernels compiled", ".venv/.ready", 1)
        yield compare("The demo, the first time", "results", 1 / 2)
        small = (partial(_small_run, side, Path(scratch, "small")) for side in sides)
        ours, theirs = best_times(*small, rounds=2)
        yield Comparison("One study on two small files", "before", ours, theirs, 1 / 2)
        if os.environ.get("B3VOL_DATA"):
            yield compare("`make replicate`", "replicate", 1)
        else:
            print("Skipping `make replicate`: B3VOL_DATA is not set.", file=sys.stderr)
        _seconds(sides[0], _make(".venv/.ready-test"))
        yield compare("`make test`", "test", 1 / 2)


def _present_files(folder: Path) -> Path:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(command, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return folder


def _first_release(folder: Path) -> Path:
    _seconds(ROOT, ["git", "clone", "--no-checkout", ".", folder])
    _seconds(folder, ["git", "checkout", "--detach", BEFORE])
    return folder


def _make(target: str) -> list[str]:
    python = Path(sys.base_prefix, "bin", f"python3.{sys.version_info.minor}")
    return ["make", target, f"PYTHON={python}", "CORES=2"]


def _small_run(side: Path, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    small_files(folder / "files")
    (folder / "config.yaml").write_text(yaml.safe_dump(_SMALL_RUN), encoding="utf-8")
    _seconds(folder, [side / ".venv/bin/b3vol", "run", "--cores", "2"])


def _seconds(folder: Path, command: Sequence[str | Path]) -> float:
    environment = {name: value for name, value in os.environ.items() if name not in _UNUSUAL}
    environment["PIP_NO_CACHE_DIR"] = "1"
    if data := os.environ.get("B3VOL_DATA"):
        environment["B3VOL_DATA"] = str(Path(data).resolve())
    start = perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{command} in {folder}:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return perf_counter() - start
