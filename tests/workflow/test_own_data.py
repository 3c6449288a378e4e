"""A folder of the user's own files, through the whole workflow."""

import os
import re
import signal
import subprocess
import sys
import time

import exports
import pandas as pd
import pytest
import yaml
from support import ROOT, modified_times, run_workflow

from tools import snapshot

TICKER = "=^AÇÃO $(X) & <B>'{1}"
FOLDER = "meus dados; $HOME {a} 'ç' [1]"
CONFIG = {
    "name": "t",
    "datasets": {"d": {"files": FOLDER, "tickers": [TICKER], "label": "50% {mine} <i>"}},
    "studies": {
        "s": {"paper": "araujo2015", "dataset": "d", "rrtscov": {"slow": 20}, "null_days": 0}
    },
    "language": "pt-BR",
}
pytestmark = pytest.mark.xdist_group("own data")


def write_days(folder):
    """With a missing day, a split, a short day, a stale stretch and a holiday."""
    (folder / FOLDER).mkdir()
    days = {day: exports.trades(3000, f"2014-04-{day}") for day in (14, 16, 17, 22)}
    days[16]["price"] /= 2
    days[17] = days[17][:1000].assign(price=lambda frame: frame.price / 2)
    days[22].loc[:900, "price"] = days[22].price[0]
    days[22]["price"] /= 2
    days[21] = days[22].assign(time=days[22].time - pd.Timedelta(days=1))
    for day, frame in days.items():
        frame.round({"price": 2}).assign(ticker=TICKER).to_csv(
            folder / FOLDER / f"{day} {{x}} é.csv", index=False
        )
    return folder


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_days(tmp_path_factory.mktemp("a b"))
    before = modified_times(folder / FOLDER)
    run_workflow(folder, CONFIG)
    assert modified_times(folder / FOLDER) == before
    return folder / "results/t"


def test_awkward_names_stay_text(finished):
    assert set(pd.read_csv(finished / "s/tables/table_01.csv").ticker) == {f"'{TICKER}"}
    assert (
        r"\$(X) \& \textless{}B\textgreater{}'\{1\}"
        in (finished / "s/tables/table_01.tex").read_text()
    )


def test_the_report_escapes_names_and_needs_no_other_file(finished):
    pages = "".join(path.read_text(encoding="utf-8") for path in finished.glob("report*.html"))
    assert "&lt;B&gt;" in pages and "<B>" not in pages and "{mine} <i>" not in pages
    page = (finished / "report.html").read_text(encoding="utf-8")
    assert set(re.findall(r'(?:src|<link [^>]*href)="(.{5})', page)) == {"data:"}
    # The one script is the page's own, inline.
    assert re.findall(r"<script[^>]*>", page) == ["<script>"] and "url(" not in page


def test_the_report_is_in_portuguese_and_says_that_five_days_are_too_few(finished):
    page = (finished / "report-araujo2015.html").read_text(encoding="utf-8")
    assert 'lang="pt-BR"' in page and "5 dias são poucos" in page
    assert not [log for log in finished.rglob("*.log") if "no translation" in log.read_text()]


def test_snakemakes_own_report_has_captions_and_categories(finished):
    folder = finished.parents[1]
    run_workflow(folder, CONFIG, "--report", "own.html", "--report-after-run")
    page = (folder / "own.html").read_text(encoding="utf-8")
    assert "table_01" in page and "Summary" in page


def test_the_quality_table_flags_each_kind_of_trouble(finished):
    flags = pd.read_csv(finished / "quality_days.csv")
    assert set(zip(flags.day.str[-2:], flags.issue, strict=True)) == {
        ("15", "missing_days"),
        ("16", "suspected_splits"),
        ("17", "odd_hours"),
        ("21", "closed_days"),
        ("21", "stale_prices"),
        ("22", "stale_prices"),
    }
    (row,) = pd.read_csv(finished / "quality.csv").itertuples()
    assert row.rows_read == row.rows_kept + row.dropped_after_close and row.stale_prices == 2


def test_a_run_killed_again_and_again_resumes_to_the_same_tables(finished, tmp_path):
    write_days(tmp_path)
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(CONFIG))
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--executor", "b3vol"]
    for stage in ("ingest", "estimate", "exhibits"):
        process = subprocess.Popen(
            command,
            cwd=tmp_path,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        while not list((tmp_path / "results/t/logs" / stage).rglob("*.log")):
            assert process.poll() is None
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    run_workflow(tmp_path, CONFIG)
    assert snapshot.differences(tmp_path / "results/t", finished) == []


def test_a_cut_file_stops_the_run_with_one_message_and_no_tables(tmp_path):
    path = next((write_days(tmp_path) / FOLDER).glob("16*"))
    path.write_bytes(path.read_bytes()[:5000].rpartition(b",")[0])
    done = run_workflow(tmp_path, CONFIG, check=False)
    assert (
        done.returncode
        and done.stderr.count("b3vol: error:") == 1
        and "Traceback" not in done.stderr
    )
    assert "é.csv, line" in done.stderr and not list(tmp_path.glob("results/t/**/*.csv"))


def test_more_file_names_than_one_argument_holds(tmp_path):
    (tmp_path / "daily").mkdir()
    for number, day in enumerate(pd.bdate_range("2014-01-06", periods=700)):
        text = f"date,ticker,close\n{day:%Y-%m-%d},ABCD3,{10 + number % 7}\n"
        (tmp_path / "daily" / f"{number:0200d}.csv").write_text(text)
    config = {
        "name": "t",
        "datasets": {"d": {"files": "daily", "tickers": ["ABCD3"]}},
        "studies": {"s": {"paper": "fukui2000", "dataset": "d"}},
    }
    run_workflow(tmp_path, config, "--", target := "results/t/data/d/ingested/all/1.parquet")
    assert len(pd.read_parquet(tmp_path / target)) == 700
