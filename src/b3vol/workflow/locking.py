"""One run at a time in a results folder, and no job that outlives its run.

The run holds a lock that dies with its process, so nothing ever needs unlocking. It writes a token
in the lock's file. Each job ends itself once that token is gone or its Snakemake has died.
"""

import fcntl
import os
import secrets
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from b3vol.errors import InputError, shortage

_SECONDS_BETWEEN_LOOKS = 0.1


def lock_path(name: str) -> str:
    return f".snakemake/b3vol-{name}.lock"


class RunLock:
    def __init__(self, name: str) -> None:
        self.token, self.is_exclusive = secrets.token_hex(8), True
        path = Path(lock_path(name))
        path.parent.mkdir(exist_ok=True)
        self._descriptor = os.open(path, os.O_CREAT | os.O_RDWR, 0o666)
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            cause = f"another run is writing results/{name}; wait for it, or change `name`"
            raise InputError(cause) from None
        except OSError as error:
            if shortage(error):
                raise
            # Some file systems have no locks. The token still stops an earlier run's jobs.
            self.is_exclusive = False
        self._write(self.token)

    def release(self) -> None:
        with suppress(OSError):
            self._write("-" * len(self.token))
        os.close(self._descriptor)

    def _write(self, token: str) -> None:
        os.pwrite(self._descriptor, token.encode(), 0)
        # A cluster's nodes must see it.
        os.fsync(self._descriptor)


def end_with_run(lock: str, token: str, snakemake_pid: int) -> None:
    """End this process as soon as the run that started it is over, which may be at once."""

    def end_if_over() -> None:
        with suppress(OSError):
            if token and Path(lock).read_text() != token:
                os._exit(1)
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(snakemake_pid).status() != psutil.STATUS_ZOMBIE:
                return
        os._exit(1)

    def keep_looking() -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            end_if_over()

    end_if_over()
    threading.Thread(target=keep_looking, daemon=True).start()
