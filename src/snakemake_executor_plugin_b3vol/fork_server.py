"""Starting `multiprocessing`'s fork server, and what each of its forks does.

The server never runs a job itself, so no job can leave anything behind for the next.
"""

import io
import os
import runpy
import sys
from multiprocessing import forkserver


def start_fork_server(*also_preload: str) -> bool:
    """Start the server unless it is running, and say whether jobs can be forked."""
    if sys.platform != "linux":
        # Forking is unsafe on macOS once its system libraries are loaded.
        return False
    forkserver.set_forkserver_preload([f"{__package__}.preload", *also_preload])
    try:
        forkserver.ensure_running()
    except OSError:
        return False
    return True


def run_forked(runner: str, task: str, log: str, temporary_folder: str | None) -> None:
    """Do in a fork what the rules' shell command does in a new process."""
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666), sys.stderr.fileno())
    if temporary_folder:
        os.makedirs(temporary_folder, exist_ok=True)  # noqa: PTH103
        os.environ["TMPDIR"] = temporary_folder
    sys.argv, sys.stdin = [runner, log], io.StringIO(task)
    runpy.run_path(runner, run_name="__main__")
