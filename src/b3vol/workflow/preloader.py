"""Starting the process that a run's local jobs are forked from. It ends when this one does."""

import atexit
import os
import socket
import subprocess
import sys
from contextlib import suppress
from functools import cache

from b3vol.workflow.bundle import workflow_root
from b3vol.workflow.handover import ADDRESS_VARIABLE

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


class Preloader:
    """Where it cannot start, each job loads its own libraries."""

    def __init__(self) -> None:
        self._address = f"b3vol-{os.urandom(8).hex()}"
        self._process: subprocess.Popen[bytes] | None = None
        self._stages: set[str] = set()
        # Forking is unsafe on macOS.
        if sys.platform == "linux" and os.environ.get("B3VOL_PRELOAD") != "0":
            with suppress(OSError):
                self._start()

    def expect(self, stage: str) -> None:
        """Send the jobs to it, and let it load what this stage needs."""
        if self._process and self._process.stdin and stage not in self._stages:
            self._stages.add(stage)
            os.environ[ADDRESS_VARIABLE] = self._address
            with suppress(OSError):
                os.write(self._process.stdin.fileno(), f"{stage}\n".encode())

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()

    def _start(self) -> None:
        paths = filter(None, [str(workflow_root()), os.environ.get("PYTHONPATH")])
        own = {"PYTHONPATH": os.pathsep.join(paths), ADDRESS_VARIABLE: ""}
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(f"\0{self._address}")
            listener.listen(1024)
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "scripts.preload", str(listener.fileno())],
                env=os.environ | _ONE_THREAD | own,
                pass_fds=[listener.fileno()],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )


@cache
def preloader() -> Preloader:
    # Left to itself it would first finish the import in hand.
    atexit.register((started := Preloader()).stop)
    return started
