"""Timed runs of the workflow on simulated NEG files, which are made once and kept."""

import re
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd
import yaml

from b3vol.data.days import Day
from b3vol.data.hours import Schedule
from b3vol.data.simulation.files import simulate_files
from b3vol.data.simulation.market import independent_days
from b3vol.settings.market import Market
from b3vol.workflow.batches import batch_period, batch_span

ROOT = Path(__file__).parents[1]
B3VOL = str(Path(sys.executable).with_name("b3vol"))
SCRATCH = ROOT / "results" / "bench"


def simulated_files(name: str, market: Market) -> list[Path]:
    folder = SCRATCH / "files" / name
    if not (done := folder / ".done").exists():
        print(f"Simulating {name} in {folder.relative_to(ROOT)}", file=sys.stderr)
        spans = map(batch_span, batch_period(market.start, market.end, "year"))
        with ProcessPoolExecutor(2) as pool:
            list(pool.map(partial(_simulate, folder, market), spans))
        done.touch()
    return sorted(folder.glob("NEG_*.zip"))


def _simulate(folder: Path, market: Market, span: tuple[date, date]) -> None:
    until = market.model_copy(update={"end": min(span[1], market.end)})
    simulate_files(folder, until, "SIM1", span[0], Schedule())


def small_files(folder: Path) -> list[Path]:
    """Two days of about 4,000 trades, as CSV."""
    folder.mkdir(parents=True, exist_ok=True)
    days = independent_days(Market(seed=1, trades_per_day=4000), "small", 2)
    for when, (_, day) in zip(("2014-08-04", "2014-08-05"), days, strict=True):
        trades_frame(pd.Timestamp(when), day).to_csv(folder / f"SIM1_{when}.csv", index=False)
    return sorted(folder.glob("*.csv"))


def trades_frame(midnight: pd.Timestamp, day: Day) -> pd.DataFrame:
    times = midnight + pd.to_timedelta(np.rint(1000 * day["seconds"]), "ms")
    quantities = day["quantity"].astype(int)
    return pd.DataFrame({"time": times, "price": day["price"], "quantity": quantities})


class Run:
    """A fresh folder whose dataset `d` is the files added to it."""

    def __init__(self, name: str, studies: dict[str, dict[str, Any]], **dataset: Any) -> None:
        self.folder = SCRATCH / "runs" / name
        shutil.rmtree(self.folder, ignore_errors=True)
        (self.folder / "files").mkdir(parents=True)
        config = {
            "name": "run",
            "datasets": {"d": {"files": "files", "tickers": ["SIM1"], **dataset}},
            "studies": {key: {**study, "dataset": "d"} for key, study in studies.items()},
        }
        (self.folder / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")

    def add(self, files: list[Path]) -> "Run":
        for file in files:
            (self.folder / "files" / file.name).hardlink_to(file)
        return self

    def seconds(self, *arguments: str) -> float:
        command = [B3VOL, "run", "--raw", "--cores", "2"]
        start = perf_counter()
        done = subprocess.run(
            [*command, *arguments], cwd=self.folder, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(done.stderr[-3000:])
        self.output = done.stdout
        return perf_counter() - start

    def jobs(self) -> dict[str, list[tuple[float, int]]]:
        """The seconds and peak megabytes of each job, by stage, from the logs."""
        found: dict[str, list[tuple[float, int]]] = {}
        for log in sorted((logs := self.folder / "results/run/logs").rglob("*.log")):
            seconds, memory = re.findall(r"Took ([\d.]+) s and (\d+) MB", log.read_text())[-1]
            stage = log.relative_to(logs).parts[0].removesuffix(".log")
            found.setdefault(stage, []).append((float(seconds), int(memory)))
        return found
