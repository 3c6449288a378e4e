"""The process that loads the libraries once for a whole run, and forks a copy for each job.

It never runs a job itself, so no job can leave anything behind for the next.
"""

import fcntl
import gc
import json
import marshal
import os
import resource
import select
import signal
import socket
import struct
import sys
import traceback
from collections import deque
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

from b3vol.config.catalog import module_name
from b3vol.workflow.handover import STARTED, is_own_user
from b3vol.workflow.job import execute

_KERNELS = "b3vol.common.compiled_runtime"
# While Snakemake is still starting. Our own code waits until it has been hashed.
_FIRST = ["pandas", "pyarrow.parquet", "pyarrow.dataset", "pydantic.main", "numba", _KERNELS]
# In small steps, as a job that comes meanwhile has to wait.
_DRAWING = ["matplotlib", "matplotlib.text", "matplotlib.figure", "fontTools.subset"]
# In the order in which a run comes to need them.
_NEEDS = {
    "simulate": ["scripts.simulate"],
    "ingest": ["scripts.ingest"],
    "check": ["scripts.check"],
    "clean": ["scripts.clean", _KERNELS],
    "aggregate": ["scripts.aggregate", _KERNELS],
    "bars": ["scripts.bars", _KERNELS],
    "estimate": ["scripts.estimate", _KERNELS],
    "quality": ["scripts.quality", "exchange_calendars"],
    "compare": ["scripts.analyse"],
    "model": ["scripts.analyse", _KERNELS],
    "exhibits": ["scripts.exhibits", *_DRAWING, "b3vol.report.canvas"],
    "report": ["scripts.report"],
}
_LONGEST_REPORT = 2**17


def serve(descriptor: int) -> NoReturn:
    """Standard input names the stages that will run, and closes however Snakemake ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    listener = socket.socket(fileno=descriptor)
    # Each job reports what it still had to import, which is then loaded for the later ones.
    reports, reporting = socket.socketpair(type=socket.SOCK_DGRAM)
    wanted = deque(_FIRST)
    watched: list[Any] = [0, reports, listener]
    while True:
        ready = select.select(watched, [], [], 0 if wanted else None)[0]
        if 0 in ready:
            if not (stages := os.read(0, 2**16).decode().split()):
                os._exit(0)
            wanted += (name for stage, names in _NEEDS.items() if stage in stages for name in names)
        elif reports in ready:
            wanted += reports.recv(_LONGEST_REPORT).decode().split()
        elif ready:
            _start_job(listener, reporting)
        else:
            _load(wanted.popleft())


def _start_job(listener: socket.socket, reporting: socket.socket) -> None:
    with suppress(OSError, EOFError, struct.error), listener.accept()[0] as line:
        if not is_own_user(line):
            return
        order, streams = _receive(line)
        for module in _modules_of(order["script"], json.loads(order["arguments"][0])):
            _load(module)
        # A collection in the copy would touch, and so duplicate, every page.
        gc.freeze()
        if not os.fork():
            listener.close()
            _become_job(order, streams, line, reporting)
        for stream in streams:
            os.close(stream)


def _modules_of(script: str, settings: dict[str, Any]) -> list[str]:
    stage = script.removeprefix("scripts.")
    modules = [script, *_NEEDS.get(stage, [])]
    if stage in ("analyse", "exhibits"):
        modules.append(module_name(settings["study"]["paper"], settings.get("module", stage)))
    return modules


def _receive(line: socket.socket) -> tuple[dict[str, Any], list[int]]:
    size, streams, _, _ = socket.recv_fds(line, struct.calcsize("Q"), 3)
    return marshal.loads(line.recv(struct.unpack("Q", size)[0], socket.MSG_WAITALL)), streams


def _load(module: str) -> None:
    # A job meets the same fault, and has a log to explain it in.
    with suppress(Exception):
        import_module(module)


def _become_job(
    order: dict[str, Any], streams: list[int], line: socket.socket, reporting: socket.socket
) -> NoReturn:
    code, loaded = 1, set(sys.modules)
    try:
        _take_over(order, streams)
        # SIGIO ends this job, even inside a kernel, when the process that stands for it is killed.
        fcntl.fcntl(line, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(line, fcntl.F_SETFL, os.O_ASYNC)
        line.sendall(STARTED)
    except BaseException:
        os._exit(1)
    try:
        code = execute(import_module(order["script"]).main)
        new = [name for name in list(sys.modules) if name not in loaded]
        with suppress(OSError):
            reporting.send(" ".join(new).encode(), socket.MSG_DONTWAIT)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            line.sendall(bytes([code]))
        os._exit(code)


def _take_over(order: dict[str, Any], streams: list[int]) -> None:
    for number in (signal.SIGINT, signal.SIGCHLD, signal.SIGIO):
        signal.signal(number, signal.SIG_DFL)
    for standard, stream in enumerate(streams):
        os.dup2(stream, standard)
        os.close(stream)
    for kind, limits in order["limits"].items():
        resource.setrlimit(kind, limits)
    os.chdir(order["folder"])
    os.environ.clear()
    os.environ.update(order["environment"])
    sys.argv = [order["script"], *order["arguments"]]
