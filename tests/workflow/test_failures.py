"""Runs that meet bad data, a dying job or a full disk, and what they leave and say."""

import pandas as pd
import pytest
from runs import Project, trades_text

pytestmark = pytest.mark.xdist_group("failures")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"), ["2024-04-02", "2024-04-03"])
    project.output = project.run().stdout
    return project


@pytest.fixture
def project(finished, tmp_path):
    return finished.copy(tmp_path / "copy", ".snakemake")


def test_the_terminal_gets_a_few_lines_and_the_log_the_rest(finished):
    lines = finished.output.splitlines()
    assert lines[-1] == "Report: results/m/report.html"
    assert len(lines) < 10 and max(map(len, lines)) < 100
    assert "rule estimate:" in (finished.results / "logs/run.log").read_text()


def test_a_copy_is_current_and_a_lost_table_is_only_put_back(project, finished):
    (project.results / "s/tables/table_01.tex").unlink()
    (project.folder / "in/~$t_2024-04-03.csv").write_text("\x05user")
    project.run()
    assert project.jobs_run() == ["publish"] and project.contents() == finished.contents()


def test_a_cut_file_fails_every_run_until_it_is_skipped_in_plain_sight(project):
    project.write("2024-04-04", cut=True)
    for _ in range(2):
        last = project.fail().splitlines()[-1]
        assert "t_2024-04-04.csv, line 1202" in last and "`on_bad_data: skip`" in last
    project.config["on_bad_data"] = "skip"
    assert "warning: skipped" in project.run().stdout
    assert not [job for job in project.jobs_run() if job.startswith("ingest")]
    quality = pd.read_csv(project.results / "quality.csv", keep_default_na=False)
    assert quality.days.sum() == 2 and "line 1202" in quality.skipped[0]
    page = (project.results / "report.html").read_text()
    assert page.index("line 1202") < page.index("<figure")


def test_a_mistyped_ticker_stops_the_run_before_any_computing(project):
    project.dataset["tickers"] = ["PETR4", "VALE5"]
    assert "ticker VALE5 is not in" in project.fail().splitlines()[-1]
    assert {job.split("/")[0] for job in project.jobs_run()} == {"ingest", "check"}


def test_keep_going_serves_the_other_tickers_and_still_fails(project):
    (project.folder / "in/thin_2024-04-03.csv").write_text(trades_text("2024-04-03", ["THIN3"]))
    project.dataset.update(tickers=["PETR4", "THIN3", "NONE3"], tickers_per_job=2)
    project.study["days"] = ["2024-04-02", "2024-04-03"]
    done = project.run("--keep-going", check=False)
    assert done.returncode and "THIN3 has no data on 2024-04-02" in done.stdout
    table = pd.read_csv(project.results / "s/tables/table_01.csv")
    assert table.groupby("ticker").days.max().to_dict() == {"PETR4": 2, "THIN3": 1}
    quality = pd.read_csv(project.results / "quality.csv").dropna(subset="skipped")
    assert list(quality.ticker) == ["NONE3", "THIN3"]


def test_a_killed_job_is_retried_with_more_memory_and_then_explained(project, finished):
    project.study["significance"] = 0.2
    last = project.fail(fault="analyse kill").splitlines()[-1]
    assert "was killed 3 times" in last and "memory" in last
    log = (project.results / "logs/run.log").read_text()
    assert all(f"mem_mb={size}," in log for size in (1000, 3000, 9000))
    project.run(fault="analyse kill once")
    assert (
        project.published()["s/tables/table_02.md"] != finished.published()["s/tables/table_02.md"]
    )


def test_a_full_disk_is_named_and_is_not_taken_for_a_bad_file(project):
    project.config["on_bad_data"] = "skip"
    project.write("2024-04-04")
    assert "the disk is full" in project.fail(fault="ingest disk").splitlines()[-1]


def test_a_renamed_study_goes_but_for_the_users_own_files(project):
    (project.results / "s/tables/notes.txt").write_text("mine")
    (project.results / "s/tables/table_01.tex").write_text("edited")
    project.config["studies"] = {"s2": project.study}
    assert "\n  results/m/s\n" in project.run().stdout
    left = {path.name for path in (project.results / "s").rglob("*")}
    assert left == {"tables", "notes.txt", "table_01.tex"}
    assert not (project.results / "logs/estimate/s").exists()


def test_a_named_file_is_brought_up_to_date_and_the_rest_is_said_not_to_be(project):
    project.write("2024-04-04")
    assert "Only what was asked for" in project.run("results/m/quality.csv").stdout
    assert pd.read_csv(project.results / "quality.csv").days.max() == 3


def test_a_dry_run_says_why_and_changes_nothing(project, finished):
    project.study["significance"] = 0.2
    assert "compare (1): its settings" in project.run("--dry-run").stdout
    assert project.contents() == finished.contents()


def test_touch_is_refused_after_an_edit_and_harmless_without_one(project, finished):
    project.run("--touch")
    project.study["significance"] = 0.2
    assert "--touch cannot make compare/s/" in project.fail("--touch").splitlines()[-1]
    assert project.contents() == finished.contents()


@pytest.mark.parametrize("name", ["report.html", "Quality_Days.csv"])
def test_a_study_cannot_have_the_name_of_one_of_the_runs_files(project, name):
    project.config["studies"] = {name: project.study}
    assert project.fail().startswith(f"b3vol: error: studies.{name}: that name is a file")


def test_a_forced_rule_runs_again_with_what_follows_it(project, finished):
    project.run("--forcerun", "estimate")
    stages = {job.split("/")[0] for job in project.jobs_run()}
    assert stages == {"estimate", "compare", "exhibits", "ledger", "report", "publish"}
    assert project.contents() == finished.contents()
