"""The installer's reading of pip's configuration."""

import os
import subprocess
import sys

import pytest

from envs.install import pip_settings, uv_equivalent


def equivalent(tmp_path, text, **variables):
    (tmp_path / "pip.conf").write_text(text)
    env = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    env |= {"PIP_CONFIG_FILE": str(tmp_path / "pip.conf"), "XDG_CONFIG_DIRS": str(tmp_path)}
    command = [sys.executable, "-m", "pip", "config", "list"]
    return uv_equivalent(
        pip_settings(subprocess.check_output(command, env=env | variables, text=True))
    )


def test_uv_gets_the_index_that_pip_would_use(tmp_path):
    text = (
        "[global]\nindex-url = file:///a\ncert = /my certs.pem\nno-index = false\n"
        "find-links =\n  /one\n  /two\n[install]\nindex-url = file:///b\n[download]\nproxy = x\n"
    )
    flags, variables = equivalent(tmp_path, text)
    assert {"--index-url=file:///b", "--find-links=/one", "--find-links=/two"} <= set(flags)
    assert "--no-index" not in flags and variables == {"SSL_CERT_FILE": "/my certs.pem"}
    flags, _ = equivalent(tmp_path, text, PIP_INDEX_URL="file:///c", PIP_NO_INDEX="1")
    assert [flag for flag in flags if "-index-url" in flag and "extra" not in flag] == [
        "--index-url=file:///c"
    ]
    assert "--no-index" in flags


@pytest.mark.parametrize("key", ["proxy", "require-hashes", "only-binary", "not-yet-invented"])
def test_a_setting_without_a_translation_leaves_the_work_to_pip(key):
    assert uv_equivalent({"timeout": "9"}) and uv_equivalent({"timeout": "9", key: "x"}) is None
