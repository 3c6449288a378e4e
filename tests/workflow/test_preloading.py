"""Jobs that are forked from a preloaded process, against jobs that start on their own."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from runs import Project
from support import ROOT

from b3vol.workflow.handover import ADDRESS_VARIABLE
from b3vol.workflow.preloader import Preloader

SCRIPT = """
import os, time
import scripts
from b3vol.workflow.job import run

def main(job):
    print(os.getpid(), os.getppid(), os.getcwd(), os.environ.get("WORD"), seen, flush=True)
    seen.append(1)
    time.sleep(job.settings["sleep"])
    assert not job.settings["fail"]

seen = []
if __name__ == "__main__":
    run(main)
"""
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts a job that reports its process, its parent, its folder, a variable and its past."""
    (tmp_path / "probe.py").write_text(SCRIPT)
    monkeypatch.setenv("PYTHONPATH", f"{ROOT}{os.pathsep}{tmp_path}")
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setenv(ADDRESS_VARIABLE, "")
    preloader = Preloader()
    preloader.expect("check")

    def start(sleep=0, fail=0, **variables):
        command = [sys.executable, "-m", "probe", f'{{"sleep": {sleep}, "fail": {fail}}}']
        pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
        job = subprocess.Popen(
            command, cwd=tmp_path, env=os.environ | variables, text=True, **pipes
        )
        worker, parent, *job.said = job.stdout.readline().split()
        job.worker, job.parent = int(worker), int(parent)
        return job

    yield start
    preloader.stop()


def ends(pid):
    for _ in range(3000):
        if not Path(f"/proc/{pid}/cwd").exists():
            return True
        time.sleep(0.01)
    return False


def test_a_job_has_its_own_surroundings_and_exit_code_and_no_past(start, tmp_path):
    first, second = start(WORD="one"), start(fail=1)
    assert first.parent == second.parent != os.getpid()
    assert (first.said, second.said) == (
        [str(tmp_path), "one", "[]"],
        [str(tmp_path), "None", "[]"],
    )
    assert (first.wait(), second.wait()) == (0, 1)
    assert first.stderr.read().startswith("Took") and "AssertionError" in second.stderr.read()


def test_a_job_and_the_process_that_stands_for_it_die_together(start):
    cancelled, killed = start(sleep=99), start(sleep=99)
    cancelled.kill()
    os.kill(killed.worker, signal.SIGKILL)
    assert ends(cancelled.worker) and killed.wait(30) == -signal.SIGKILL


def test_a_job_starts_on_its_own_with_more_threads_or_once_the_preloader_is_gone(start):
    threaded, forked = start(OMP_NUM_THREADS="2"), start()
    assert threaded.worker == threaded.pid and forked.wait() == 0
    os.kill(forked.parent, signal.SIGKILL)
    assert ends(forked.parent)
    assert (alone := start()).worker == alone.pid and alone.wait() == 0


def test_a_run_gives_the_same_bytes_either_way_and_leaves_no_process(tmp_path):
    forked, alone = (Project(tmp_path / name, ["2024-04-02"]) for name in "ab")
    forked.run(shared=False)
    alone.run(shared=False, B3VOL_PRELOAD="0")
    assert forked.contents() == alone.contents()
    inside = [p.name for p in Path("/proc").glob("[0-9]*") if in_folder(p, forked.folder)]
    assert all(map(ends, inside))


def in_folder(process, folder):
    try:
        return (process / "cwd").readlink() == folder
    except OSError:
        return False
