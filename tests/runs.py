"""A small project on disk, run through `b3vol run`, with failures on demand."""

import copy
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import yaml

CONFIG = {
    "name": "m",
    "datasets": {"d": {"files": "in", "tickers": ["PETR4"], "batch": "month"}},
    "studies": {
        "s": {"paper": "araujo2015", "dataset": "d", "null_days": 0, "rrtscov": {"slow": 20}}
    },
}
# Python loads this in every process of a run. It strikes when a job begins the named script.
_FAULTS = """
import os, resource, signal, sys, time
script, _, fault = os.environ.get("FAULT", " ").partition(" ")

def strike(event, details):
    if event != "compile" or not str(details[1]).endswith(f"scripts/{script}.py"):
        return
    if os.path.exists("spared"):
        return
    if fault.endswith("once"):
        open("spared", "w").close()
    if fault.startswith("kill"):
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "power":
        os.killpg(0, signal.SIGKILL)
    if fault == "disk":
        resource.setrlimit(resource.RLIMIT_FSIZE, (700, 700))
    if fault == "hang":
        open(f"hanging.{os.getpid()}", "w").close()
        time.sleep(300)

if fault:
    sys.addaudithook(strike)
"""


def trades_text(day, tickers=("PETR4", "VALE3"), seed=0):
    rng = np.random.default_rng([seed, int(day.replace("-", ""))])
    lines = ["ticker,date,time,price,quantity"]
    for ticker in tickers:
        prices = 30 * np.exp(np.cumsum(rng.normal(0, 7e-4, 600)))
        for second, price in zip(range(36_000, 60_600, 41), prices, strict=True):
            clock = f"{second // 3600}:{second // 60 % 60:02d}:{second % 60:02d}"
            lines.append(f"{ticker},{day},{clock},{price:.2f},{100 * rng.integers(1, 10)}")
    return "\n".join(lines) + "\n"


class Project:
    def __init__(self, folder, days=("2024-03-28", "2024-04-02")):
        self.folder, self.config = Path(folder), copy.deepcopy(CONFIG)
        self.results = self.folder / "results/m"
        (self.folder / "in").mkdir(parents=True, exist_ok=True)
        for day in days:
            self.write(day)

    @property
    def dataset(self):
        return next(iter(self.config["datasets"].values()))

    @property
    def study(self):
        return next(iter(self.config["studies"].values()))

    def write(self, day, cut=False, **options):
        text = trades_text(day, **options) + f"PETR4,{day},16:5" * cut
        (path := self.folder / f"in/t_{day}.csv").write_text(text)
        return path

    def copy(self, folder, *left_out):
        """With new dates, in no particular order, as `cp -r` gives them."""
        ignored = shutil.ignore_patterns(*left_out)
        shutil.copytree(self.folder, folder, ignore=ignored, copy_function=shutil.copy)
        twin = Project(folder, days=())
        twin.config = copy.deepcopy(self.config)
        return twin

    def start(self, *arguments, fault="", **variables):
        (self.folder / "config.yaml").write_text(yaml.safe_dump(self.config, sort_keys=False))
        (self.folder / "faults").mkdir(exist_ok=True)
        (self.folder / "faults/sitecustomize.py").write_text(_FAULTS)
        (self.folder / "spared").unlink(missing_ok=True)
        path = os.pathsep.join(filter(None, ["faults", os.environ.get("PYTHONPATH")]))
        return subprocess.Popen(
            [Path(sys.executable).with_name("b3vol"), "run", "--cores", "2", *arguments],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": path, "FAULT": fault or " ", **variables},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            # A test run in the background ignores Ctrl-C, and the run would inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def run(self, *arguments, check=True, **options):
        process = self.start(*arguments, **options)
        output, _ = process.communicate(timeout=600)
        assert not check or process.returncode == 0, output
        return subprocess.CompletedProcess(process.args, process.returncode, output)

    def fail(self, *arguments, **options):
        """The output of a run that must fail, and leave what people read as it was."""
        before = self.published()
        done = self.run(*arguments, check=False, **options)
        assert done.returncode, done.stdout
        assert self.published() == before and "Traceback" not in done.stdout
        return done.stdout

    def contents(self):
        """Every file but the logs, byte for byte."""
        files = (path for path in self.results.rglob("*") if path.is_file())
        found = {str(path.relative_to(self.results)): path.read_bytes() for path in files}
        return {name: data for name, data in found.items() if not name.startswith("logs/")}

    def published(self):
        return {
            name: data
            for name, data in self.contents().items()
            if not {".b3vol", "data", "work"} & set(Path(name).parts) and name[-5:] != ".part"
        }

    def jobs_run(self):
        """The jobs of the last run, by their logs' names."""
        lines = (self.results / "logs/run.log").read_text().splitlines()
        logs = (line.split("logs/")[1] for line in lines if line.strip().startswith("log: "))
        return [log.partition(".log")[0] for log in logs]
