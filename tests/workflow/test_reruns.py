"""Whole runs of a small simulated configuration."""

import copy
import shutil

import pandas as pd
import pytest
from support import ROOT, modified_times, run_workflow

from tools import snapshot

SMALL = {"dataset": "d", "rrtscov": {"slow": 50}, "null_days": 0}
CONFIG = {
    "name": "t",
    "datasets": {
        "d": {
            "simulate": {"start": "2014-04-29", "end": "2014-05-05", "trades_per_day": 2000},
            "tickers": ["SIM2"],
        }
    },
    "studies": {"a": {"paper": "araujo2015", **SMALL}},
}
pytestmark = pytest.mark.xdist_group("reruns")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    run_workflow(folder, CONFIG)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "run")


def rerun(folder, config, **options):
    """The files that a run rewrites."""
    before = modified_times(folder / "results/t")
    run_workflow(folder, config, **options)
    return {
        name
        for name, time in modified_times(folder / "results/t").items()
        if before.get(name) != time
    }


def checkout(folder):
    """A copy of the project, whose code a test can edit."""
    for name in ("src", "scripts", "workflow", "envs", "profiles"):
        shutil.copytree(ROOT / name, folder / "checkout" / name)
    shutil.copy(ROOT / "Snakefile", folder / "checkout")
    return folder / "checkout"


def test_a_finished_run_does_nothing_more(folder):
    assert rerun(folder, CONFIG) == set()


def test_a_new_day_reruns_only_its_month(folder):
    config = copy.deepcopy(CONFIG)
    config["datasets"]["d"]["simulate"]["end"] = "2014-05-06"
    changed = rerun(folder, config)
    assert "a/work/estimate/SIM2/2014-05.parquet" in changed
    assert not [name for name in changed if "2014-04" in name]
    assert set(pd.read_csv(folder / "results/t/a/tables/table_01.csv").days) == {5}


def test_a_new_ticker_reruns_no_other_and_equals_a_clean_run_on_one_core(folder, tmp_path):
    config = copy.deepcopy(CONFIG)
    config["datasets"]["d"]["tickers"].append("SIM1")
    assert not [name for name in rerun(folder, config) if "SIM2" in name]
    assert rerun(folder, config) == set()
    run_workflow(tmp_path, config, "--cores", "1")
    for name in snapshot.tables(tmp_path / "results/t"):
        assert (folder / "results/t" / name).read_bytes() == (
            tmp_path / "results/t" / name
        ).read_bytes()


def test_a_changed_parameter_reruns_from_its_stage_on(folder):
    config = copy.deepcopy(CONFIG)
    config["studies"]["a"]["rrtscov"] = {"slow": 40}
    stages = {name.split("/")[2] for name in rerun(folder, config) if name.startswith("a/work/")}
    assert stages == {"estimate", "compare", "ledger.parquet"}


def test_a_perturbed_estimator_reruns_and_fails_the_reproduction_check(folder, finished, tmp_path):
    root = checkout(tmp_path)
    estimator = root / "src/b3vol/estimators/two_scale.py"
    estimator.write_text(
        estimator.read_text().replace("scale = 1 / cdf3", "scale = 1.00001 / cdf3")
    )
    assert snapshot.differences(folder / "results/t", finished / "results/t") == []
    changed = rerun(folder, CONFIG, root=root)
    assert not [name for name in changed if name.startswith("data/")]
    found = snapshot.differences(folder / "results/t", finished / "results/t")
    assert any("table_01.csv: 8 values of `mean` differ" in line for line in found)


def test_studies_that_clean_alike_share_the_work(folder):
    config = copy.deepcopy(CONFIG)
    config["studies"]["b"] = {"paper": "araujo2017", **SMALL, "days": ["2014-05-05"]}
    planned = run_workflow(folder, config, "--dry-run").stdout
    assert "rule aggregate" in planned and "rule clean" not in planned


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"filtr": 1}, "studies.a.filtr: unknown key"),
        ({"days": ["2014-05-01"]}, "SIM2 has no data on 2014-05-01"),
    ],
)
def test_a_mistake_gives_a_message_and_no_traceback(folder, change, message):
    config = copy.deepcopy(CONFIG)
    config["studies"]["a"] |= change
    done = run_workflow(folder, config, check=False)
    assert done.returncode and message in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "line",
    [
        "from .extra import FACTOR",
        'FACTOR = __import__("importlib").import_module(f"{__package__}.ex" + "tra").FACTOR',
        'FACTOR = float(open(__file__.replace("estimate.py", "extra.txt")).read().split()[-1])',
    ],
    ids=["relative import", "computed name", "data file"],
)
def test_a_job_reruns_when_anything_that_it_read_of_the_package_changes(line, folder, tmp_path):
    root = checkout(tmp_path)
    stages = root / "src/b3vol/stages"
    extra = stages / ("extra.txt" if "txt" in line else "extra.py")
    extra.write_text("FACTOR = 1")
    with (stages / "estimate.py").open("a") as module:
        module.write(f"{line}\n")
    run_workflow(folder, CONFIG, "--until", "estimate", root=root)
    extra.write_text("FACTOR = 22")
    planned = run_workflow(folder, CONFIG, "--dry-run", root=root).stdout
    changed = "stages/" if extra.suffix == ".txt" else "stages/extra.py"
    assert f"estimate (2): b3vol/{changed} changed" in planned
