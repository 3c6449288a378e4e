"""A job's first act: to have itself run by a copy of a process that has the libraries loaded.

This process then only stands in for that copy, and ends as it ends. Every job pays for what this
module imports.
"""

import marshal
import os
import resource
import signal
import socket
import struct
import sys

ADDRESS_VARIABLE = "B3VOL_PRELOADED"
STARTED = b"+"
_LIMITS = [getattr(resource, name) for name in dir(resource) if name.startswith("RLIMIT_")]


def hand_over() -> None:
    """Return only if the job must run in this process after all."""
    address = os.environ.pop(ADDRESS_VARIABLE, "")
    # The number of threads is fixed when NumPy loads.
    if not address or os.environ.get("OMP_NUM_THREADS") != "1":
        return
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(f"\0{address}")
            if not is_own_user(line):
                return
            order = marshal.dumps(_order())
            socket.send_fds(line, [struct.pack("Q", len(order))], [0, 1, 2])
            line.sendall(order)
            if line.recv(1) != STARTED:
                return
        except OSError:
            return
        try:
            os._exit(line.recv(1)[0])
        except (OSError, IndexError):
            os.kill(os.getpid(), signal.SIGKILL)


def is_own_user(line: socket.socket) -> bool:
    """A socket without a file has no permissions, so each side checks who the other is."""
    peer = line.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("iII"))
    return struct.unpack("iII", peer)[1] == os.geteuid()


def _order() -> dict[str, object]:
    return {
        "script": sys.orig_argv[-len(sys.argv)],
        "arguments": sys.argv[1:],
        "folder": os.getcwd(),  # noqa: PTH109
        "environment": dict(os.environ),
        "limits": {kind: resource.getrlimit(kind) for kind in _LIMITS},
    }
