"""The araujo2015 study of config/full.yaml, from zipped NEG files to the report."""

import subprocess
import sys
from collections.abc import Iterator
from time import perf_counter

import yaml

from b3vol.data.hours import trading_days
from b3vol.settings.market import Market
from benchmarks.runs import ROOT, Run, simulated_files
from benchmarks.timing import Comparison


def comparisons() -> Iterator[Comparison]:
    config = yaml.safe_load((ROOT / "config/full.yaml").read_bytes())
    market = Market(seed=config["seed"], **config["datasets"]["ticks"]["simulate"])
    # The added day fills a month, which is the dearest case.
    *files, last = simulated_files("full", market)
    assert len(files) + 1 == len(trading_days(market.start, market.end))
    studies = {"araujo2015": {**config["studies"]["araujo2015"], "null_days": 0}}
    Run("warm", studies).add([last]).seconds()

    start = perf_counter()
    for file in [*files, last]:
        subprocess.run(["unzip", "-p", file], stdout=subprocess.DEVNULL, check=True)
    unzipping = perf_counter() - start

    run = Run("full", studies).add([*files, last])
    whole = run.seconds()
    for stage, jobs in run.jobs().items():
        print(f"  {stage}: {len(jobs)} jobs, {sum(s for s, _ in jobs):.1f} s", file=sys.stderr)
    (run.folder / "files" / last.name).unlink()
    run.seconds()
    adding = run.add([last]).seconds()
    yield Comparison(f"araujo2015 on {len(files) + 1} days", "unzip -p", whole, unzipping, 5)
    yield Comparison("Adding one day", "the full run", adding, whole, 1 / 5)
