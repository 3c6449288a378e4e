"""What is done for speed on many rows, tickers or files changes no result."""

import os
import pty
import subprocess
import sys
import termios
from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

import b3vol
from b3vol.common.threads import parallel_map, prefetched
from b3vol.data.days import Day
from b3vol.data.hours import trading_days
from b3vol.data.reading.intake import MOST_TICKER_DAYS
from b3vol.stages.day_prices import daily_prices, day_prices

pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")
B3VOL = [sys.executable, "-c", "from b3vol.cli import script; script()"]
DAYS = pd.DatetimeIndex(trading_days(date(2020, 1, 1), date(2023, 12, 31)))


def test_whole_columns_of_daily_prices_are_judged_as_each_day_is():
    levels = (np.nan, 9.0, 9.995, 10.0, 11.0)
    opens, highs, lows = np.array(list(product(levels, repeat=3))).T
    closes = np.full(len(opens), 10.0)
    days = [
        {"seconds": np.zeros(1), "open": a, "high": b, "low": c, "close": d}
        for a, b, c, d in np.array([opens, highs, lows, closes]).T[..., None]
    ]
    expected = [day_prices(Day("A", date(2020, 1, 2), 0, 1, columns)) for columns in days]
    np.testing.assert_array_equal(np.transpose(daily_prices(opens, highs, lows, closes)), expected)


def test_daily_closes_have_no_limit_of_rows_and_give_pandas_returns(tmp_path):
    names = [f"SIM_{number:03}" for number in range(MOST_TICKER_DAYS // len(DAYS) + 1)]
    steps = np.random.default_rng(1).normal(0, 0.01, (len(DAYS), len(names)))
    closes = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), DAYS.rename("date"), names).round(4)
    closes.rename_axis(columns="ticker").stack().rename("close").to_csv(tmp_path / "all.csv")
    found = b3vol.measure(tmp_path / "all.csv", measures="close_to_close")
    np.testing.assert_allclose(found.close_to_close, np.log(closes).diff().T.stack(), atol=1e-12)


def test_files_that_share_a_header_each_keep_their_own_conventions(tmp_path):
    (tmp_path / "a.csv").write_text("ticker;date;close\nAAAA3;13/01/2020;10,5\n")
    (tmp_path / "b.csv").write_text("ticker;date;close\nBBBB3;01/14/2020;1,234.5\n")
    (tmp_path / "c.csv").write_text("ticker,date,close\nCCCC3,2020-01-15,7.25\n")
    found = b3vol.read(tmp_path)
    assert found.close.tolist() == [10.5, 1234.5, 7.25]
    assert found.time.dt.day.tolist() == [13, 14, 15]


def test_a_bad_file_is_named_though_its_header_was_seen_before(tmp_path):
    (tmp_path / "a.csv").write_text("ticker,date,close\nAAAA3,2020-01-13,10.5\n")
    (tmp_path / "b.csv").write_text("ticker,date,close\nAAAA3,2020-01-14,ten\n")
    with pytest.raises(b3vol.InputError, match=r"b\.csv, line 2"):
        b3vol.read(tmp_path)


def test_one_core_and_two_print_the_same_bytes(tmp_path):
    rng, count = np.random.default_rng(1), 200_000
    times = DAYS[40:43].repeat(count) + pd.to_timedelta(
        np.tile(np.sort(rng.integers(36_000_000, 61_000_000, count)), 3), "ms"
    )
    prices = (20 * np.exp(rng.normal(0, 5e-5, len(times)).cumsum())).round(2)
    trades = pd.DataFrame({"time": times, "price": prices, "quantity": 100})
    trades.to_csv(path := tmp_path / "SIM1.csv", index=False)
    one, two = (
        subprocess.check_output(
            [*B3VOL, "measure", path], env=os.environ | {"OMP_NUM_THREADS": cores}
        )
        for cores in "12"
    )
    assert one == two and one.count(f",{count},".encode()) == 3


def test_one_core_and_two_give_the_same_backtest_and_warnings(tmp_path):
    steps = np.random.default_rng(1).normal(0, 0.01, (300, 9))
    names = [f"SIM_{number}" for number in range(9)]
    closes = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), DAYS[:300].rename("date"), names)
    closes.iloc[:200, [4, 7]] = np.nan
    closes.to_csv(tmp_path / "closes.csv")
    command = [*B3VOL, "backtest", tmp_path / "closes.csv", "--model", "tarch"]
    one, two = (
        subprocess.run(command, capture_output=True, env=os.environ | {"OMP_NUM_THREADS": cores})
        for cores in "12"
    )
    assert (one.stdout, one.stderr) == (two.stdout, two.stderr)
    assert b"SIM_8" in one.stdout and b"SIM_4: no backtest" in one.stderr


def test_a_parallel_map_keeps_the_order_and_raises_in_its_place():
    seen = []
    with pytest.raises(ZeroDivisionError):
        seen.extend(parallel_map(lambda number: 1 / number, range(-10, 5)))
    assert seen == [1 / number for number in range(-10, 0)]
    assert list(parallel_map(abs, range(-10, 0))) == list(range(10, 0, -1))


def test_prefetching_keeps_the_order_and_raises_in_its_place():
    def items():
        yield from range(10)
        raise ValueError("the eleventh")

    seen = []
    with pytest.raises(ValueError, match="the eleventh"):
        seen.extend(prefetched(items()))
    assert seen == list(range(10)) == list(prefetched(range(10)))


SLOW_COMMAND = """
import time
from b3vol import cli
from b3vol.common.progress import progress

def main():
    for _ in progress(range(6), "files"):
        time.sleep(0.5)
    return 0

cli.main = main
cli.script()
"""


def test_a_long_command_shows_its_progress_only_on_a_terminal():
    command = [sys.executable, "-c", SLOW_COMMAND]
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(command, stderr=terminal):
        piped = subprocess.run(command, capture_output=True, check=True)
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as shown:
        assert b"files" in shown.read(1000) and piped.stderr == b""
