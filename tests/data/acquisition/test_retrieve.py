import hashlib
import re
import socket
from dataclasses import replace

import pytest
from support import real_file

from b3vol.data.acquisition.download import download
from b3vol.data.acquisition.register import PublicFile, public_files
from b3vol.data.acquisition.retrieve import retrieve
from b3vol.data.storage.files import sha256
from b3vol.errors import InputError

BODY = b"time,price\n"
ENTRY = PublicFile(
    "s",
    "",
    "trades/a.csv",
    "",
    "o/r",
    "abc",
    "ftp files/a.csv",
    hashlib.sha256(BODY).hexdigest(),
    "",
)
REMOTE = [entry for entry in public_files().values() if not entry.package]
PATH = "/o/r/abc/ftp%20files/a.csv"


@pytest.fixture
def mirror(server, monkeypatch, tmp_path):
    monkeypatch.setenv("B3VOL_MIRROR", server.address)
    monkeypatch.setenv("B3VOL_DATA", str(tmp_path / "local"))
    server.replies[PATH] = [(200, BODY)]
    return server


def test_downloads_what_the_data_folder_lacks(mirror, tmp_path):
    retrieve(ENTRY, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes() == BODY


def test_the_data_folder_comes_first_and_is_verified_too(mirror, tmp_path):
    (local := tmp_path / "local/trades/a.csv").parent.mkdir(parents=True)
    local.write_bytes(BODY)
    retrieve(ENTRY, tmp_path / "a.csv")
    local.write_bytes(b"edited")
    with pytest.raises(InputError, match=r"local/trades/a\.csv: its SHA-256"):
        retrieve(ENTRY, tmp_path / "b.csv")
    assert not mirror.requests and not (tmp_path / "b.csv").exists()


@pytest.mark.parametrize(
    ("change", "message"), [({"sha256": "0"}, "SHA-256"), ({"commit": "x"}, "404.*B3VOL_DATA")]
)
def test_a_wrong_or_missing_download_leaves_nothing(mirror, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        retrieve(replace(ENTRY, **change), tmp_path / "out/a.csv")
    assert not list((tmp_path / "out").iterdir())


def test_retries_are_bounded_and_cover_a_cut_body(server, tmp_path):
    server.replies = {
        "/a": [(503, b""), (200, b"ti", {"Content-Length": 11}), (200, BODY)],
        "/b": [(500, b"")],
    }
    download(f"{server.address}/a", tmp_path / "a", pause=0)
    assert (tmp_path / "a").read_bytes() == BODY
    with pytest.raises(InputError, match="after 3 attempts"):
        download(f"{server.address}/b", tmp_path / "b", pause=0)
    assert server.requests.count("/b") == 3


def test_a_silent_server_times_out(server, tmp_path):
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(InputError, match="timed out"),
    ):
        download(
            f"http://127.0.0.1:{silent.getsockname()[1]}/", tmp_path / "a", timeout=0.1, pause=0
        )


def test_every_address_is_pinned_to_a_commit():
    for entry in REMOTE:
        assert re.search(r"/[0-9a-f]{40}/", entry.address()) and entry.repository_licence


def test_the_registers_checksums_are_the_real_files():
    for entry in REMOTE:
        assert sha256(real_file(entry.file)) == entry.sha256
