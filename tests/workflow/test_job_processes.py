"""How jobs start, and that none outlives its run."""

import signal
import time
from pathlib import Path

import psutil
import pytest
from runs import Project

from b3vol.workflow.locking import lock_path

pytestmark = pytest.mark.xdist_group("job processes")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def processes_in(folder):
    return [p for p in psutil.process_iter(["cwd"]) if p.info["cwd"] == str(folder)]


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project", ["2024-04-02"])


def hang(project, **variables):
    """A run whose ingestion never ends, and that job's process."""
    run = project.start(fault="ingest hang", **variables)
    (marker,) = wait_until(lambda: list(project.folder.glob("hanging.*")))
    return run, psutil.Process(int(marker.suffix[1:]))


def test_forked_jobs_write_the_same_bytes_as_those_that_start_on_their_own(project, tmp_path):
    alone = Project(tmp_path / "alone", ["2024-04-02"])
    project.run()
    alone.run(B3VOL_PRELOAD="0")
    assert project.contents() == alone.contents()
    assert wait_until(lambda: not processes_in(project.folder))


@pytest.mark.parametrize(("preload", "starter"), [("1", "forkserver"), ("0", "run.py")])
def test_no_process_outlives_a_killed_run(project, preload, starter):
    run, job = hang(project, B3VOL_PRELOAD=preload)
    assert starter in " ".join(job.cmdline())
    run.kill()
    assert wait_until(lambda: not processes_in(project.folder))


def test_a_second_run_is_refused_and_an_interrupted_one_says_so(project):
    run, _ = hang(project)
    assert project.fail().startswith("b3vol: error: another run is writing")
    run.send_signal(signal.SIGINT)
    assert "the run was interrupted" in run.communicate(timeout=120)[0].splitlines()[-1]
    assert run.returncode and wait_until(lambda: not processes_in(project.folder))


def test_a_job_ends_when_a_later_run_has_the_lock_as_on_a_clusters_node(project):
    run, job = hang(project)
    Path(project.folder, lock_path("m")).write_text("a later run's token")
    job.wait(120)
    assert run.wait(120) == 1
