import gc
import os
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from hypothesis import settings

# As in a job. NumPy has not loaded yet.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
gc.set_threshold(50_000)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_public_downloads(monkeypatch):
    """A test that reaches for a public file by mistake fails on a missing local path."""
    monkeypatch.setenv("B3VOL_MIRROR", "file:///nonexistent")


@pytest.fixture
def server(monkeypatch):
    """A loopback server. `replies[path]` lists (status, body[, headers]); the last repeats."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            http.requests.append(self.path)
            replies = http.replies.get(self.path, [(404, b"")])
            http.times.append(time.monotonic())
            status, body, *more = replies.pop(0) if len(replies) > 1 else replies[0]
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **(more[0] if more else {})}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.replies, http.requests, http.times = {}, [], []
        http.address = f"http://127.0.0.1:{http.server_port}"
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.shutdown()


def pytest_collection_modifyitems(items):
    """Whole runs come first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("workflow", "commands"))
