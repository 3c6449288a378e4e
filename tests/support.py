"""Helpers shared by the tests."""

import os
import subprocess
import sys
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from b3vol.data.hours import Schedule, trading_days
from b3vol.data.ingest import Ingestion
from b3vol.data.reading.records import Options
from b3vol.data.simulation.market import daily_states, day_tape, session_trades
from b3vol.data.variants import UNTREATED
from b3vol.sampling import clock_marks, previous_tick
from b3vol.settings.market import Market
from b3vol.stages.regular_bars import regular_bars

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
MAY_8 = date(2014, 5, 8)


def real_file(name):
    folder = os.environ.get("B3VOL_DATA")
    if not folder or not Path(folder, name).exists():
        pytest.skip(f"needs third-party data: set B3VOL_DATA to a folder with {name}")
    return Path(folder, name).resolve()


def read(*paths, hours=(), **options):
    """The days in these files, and the count of rows by fate."""
    ingestion = Ingestion(paths, Options(schedule=Schedule(hours), **options))
    return list(ingestion.days()), ingestion.totals()


def simulated(ticker="SIM1", **settings):
    """Each simulated day's true state with its tape."""
    market = Market(**{"start": MAY_8, "end": MAY_8, "seed": 1, **settings})
    for state in daily_states(market, ticker, trading_days(market.start, market.end)):
        yield state, day_tape(market, ticker, state, Schedule())


def r_values(*functions):
    values = pd.read_csv(FIXTURES / "values.csv.gz", keep_default_na=False, dtype=str)
    return list(values[values.function.isin(functions)].itertuples())


def r_arguments(text):
    return dict(pair.split("=", 1) for pair in text.split(";") if pair)


@cache
def r_dataset(name):
    return pd.read_csv(real_file(f"../reference/data/{name}.csv.gz"))


@cache
def r_input(dataset, day, description):
    """Times and prices, or returns, as the reference values describe them."""
    spec, frame = r_arguments(description), r_dataset(dataset)
    opens, closes = float(spec["open"]), float(spec["close"])
    frame = frame[(frame.day == day) & (frame[spec["col"]] > 0) & frame.sec.between(opens, closes)]
    if "symbol" in spec:
        frame = frame[spec["symbol"] == frame.SYMBOL]
    times, prices = frame.sec.to_numpy(float), frame[spec["col"]].to_numpy(float)
    if spec["vector"] == "ticks":
        return times, prices
    step, _, lead = spec["vector"][3:].partition("_")
    returns = np.diff(np.log(previous_tick(times, prices, clock_marks(opens, closes, int(step)))))
    return (np.append(0.0, returns) if lead else returns,)


def run_workflow(folder, config, *arguments, root=ROOT, check=True, executor="b3vol"):
    """Through Snakemake's own command, and not `b3vol run`."""
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    command = [sys.executable, "-m", "snakemake", "-s", root / "Snakefile", "--cores", "2"]
    if executor:
        command += ["--executor", executor]
    done = subprocess.run(
        [*command, *arguments], cwd=folder, capture_output=True, text=True, timeout=900
    )
    assert not check or done.returncode == 0, done.stderr[-4000:]
    return done


def modified_times(folder):
    return {
        str(path.relative_to(folder)): path.stat().st_mtime_ns
        for path in folder.rglob("*")
        if path.is_file() and path.suffix in (".parquet", ".csv", ".zip")
    }


def simulated_bars(minutes=15, **settings):
    """Two years of one simulated ticker's bars, built from its trades."""
    market = {"start": "2016-02-10", "end": "2018-02-02", "trades_per_day": 300, **settings}
    days = (session_trades(*pair) for pair in simulated(**market))
    return [regular_bars(day, minutes, UNTREATED, "last", 15) for day in days]


def with_prices(day, change):
    return replace(
        day, columns={**day.columns, **{name: change(day[name]) for name in ("open", "close")}}
    )
