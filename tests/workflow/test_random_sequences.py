"""The promise: whatever came before, a run that exits 0 equals a clean one, byte for byte.

Each seed deals every kind of event, in its own order. B3VOL_SEQUENCES=20 tries twenty seeds.
"""

import os
import random
import shutil
import time

import pytest
from runs import Project

SCRIPTS = ("clean", "estimate", "analyse", "exhibits", "report", "publish")


def change_the_filter(project, rng):
    project.study["filter"] = {"k": rng.randrange(10, 50), "deviations": rng.choice([1, 2])}


def change_the_estimator(project, rng):
    project.study["rrtscov"] = {"slow": rng.randrange(21, 40)}


def change_the_tests(project, rng):
    project.study["significance"] = rng.choice([0.01, 0.1, 0.2])


def change_the_tickers(project, rng):
    choices = [["PETR4"], ["VALE3"], ["VALE3", "PETR4"]]
    project.dataset["tickers"] = rng.choice([c for c in choices if c != project.dataset["tickers"]])


def rename_the_study(project, rng):
    project.config["studies"] = {f"s{rng.randrange(99)}": project.study}


def rename_the_dataset(project, rng):
    project.study["dataset"] = name = f"d{rng.randrange(99)}"
    project.config["datasets"] = {name: project.dataset}


def add_a_file_from_the_future(project, rng):
    path = project.write(rng.choice(["2024-04-03", "2024-05-02"]))
    os.utime(path, (time.time() + 10_000,) * 2)


def replace_a_file_keeping_its_date(project, rng):
    path = rng.choice(sorted(project.folder.glob("in/*")))
    before = path.stat()
    project.write(path.stem[2:], seed=rng.randrange(1, 99))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def remove_a_month(project, rng):
    project.folder.joinpath("in/t_2024-03-28.csv").unlink()


def add_a_cut_file_and_carry_on(project, rng):
    project.write("2024-04-04", cut=True)
    project.config["on_bad_data"] = "skip"


def delete_results(project, rng):
    names = sorted(project.contents())
    work = [name for name in names if "/work/" in name or name.startswith("data/")]
    receipts = [name for name in names if "/receipts/" in name]
    for name in (*rng.sample(work, 2), rng.choice(receipts), rng.choice(names)):
        (project.results / name).unlink(missing_ok=True)


def cut_an_intermediate_file(project, rng):
    path = rng.choice(sorted(project.results.glob("*/work/*/**/*.parquet")))
    path.write_bytes(path.read_bytes()[:100])


def lose_snakemakes_notes(project, rng):
    shutil.rmtree(project.folder / ".snakemake")
    for name in project.contents():
        os.utime(project.results / name, (time.time() + rng.randrange(-9999, 9999),) * 2)


EVENTS = [
    change_the_estimator,
    change_the_tests,
    change_the_tickers,
    rename_the_study,
    rename_the_dataset,
    add_a_file_from_the_future,
    replace_a_file_keeping_its_date,
    remove_a_month,
    add_a_cut_file_and_carry_on,
    delete_results,
    cut_an_intermediate_file,
    lose_snakemakes_notes,
]


@pytest.mark.parametrize("seed", range(int(os.environ.get("B3VOL_SEQUENCES", 1))))
def test_a_successful_run_equals_a_clean_one(seed, tmp_path):
    rng, project = random.Random(seed), Project(tmp_path / "project")
    project.run()
    events, faults = rng.sample(EVENTS, len(EVENTS)), rng.sample(["kill", "power", "disk"], 3)
    for turn, fault in enumerate(faults):
        for _ in range(2):
            events.pop()(project, rng)
        # A job below this edit is certain to run, and so to fail.
        unedited = project.study.get("filter", {})
        change_the_filter(project, rng)
        project.fail("--retries", "0", fault=f"{rng.choice(SCRIPTS)} {fault}")
        if rng.random() < 0.5:
            project.study["filter"] = unedited
        for _ in range(2):
            events.pop()(project, rng)
        project.run()
        clean = project.copy(tmp_path / f"clean {turn}", "results", ".snakemake")
        clean.run()
        ours, expected = project.contents(), clean.contents()
        assert [name for name in ours | expected if ours.get(name) != expected.get(name)] == []
    assert "Up to date" in project.run().stdout
