import shutil
import subprocess
import sys
from pathlib import Path

import exports
import pytest
from support import FIXTURES, ROOT

from b3vol.cli import main
from b3vol.config.loading import load_config


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    exports.trades(900).to_csv("in/ação: 1.csv", index=False)
    shutil.copy(FIXTURES / "cases/measure-bars/ABCD4.csv", "in")
    shutil.copy(FIXTURES / "cases/economatica-wide/economatica.csv", "in")


def test_trades_bars_and_daily_prices_run_to_a_report():
    assert main(["init", "in"]) == 0
    assert len(Path("config.yaml").read_text().splitlines()) < 30
    command = [Path(sys.executable).with_name("b3vol"), "run"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.endswith("Report: results/mine/report.html\n"), done.stderr
    page = Path("results/mine/report.html").read_text(encoding="utf-8")
    assert all(name in page for name in ("AÇÃO: 1", "ABCD4", "WXYZ3"))


def test_longer_files_support_more_studies():
    assert main(["init", str(ROOT / "examples/SIM_bars.csv.gz")]) == 0
    studies = load_config([]).studies
    assert {"carvalho2003", "alves2018", "contest"} <= set(studies) and "araujo2015" not in studies
    assert studies["contest"].bars.minutes == 15


def test_flags_become_settings_and_a_bad_file_writes_nothing():
    assert main(["init", "in/none.csv"]) == 1 and not Path("config.yaml").exists()
    assert (
        main(["init", "in/ação: 1.csv", "--ticker", "x", "--open", "11:00", "--close", "17:00"])
        == 0
    )
    (dataset,) = load_config([]).datasets.values()
    assert (dataset.tickers, dataset.hours[0].close) == (["X"], "17:00")
