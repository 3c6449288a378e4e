"""`python envs/install.py [extra]` installs the pinned libraries in .venv. It needs only Python.

uv is several times quicker than pip, but does not read pip's configuration. So pip fetches uv, and
uv is given each of pip's settings. If one has no translation, or uv fails, pip does the work.
"""

import ast
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PINS, VENV = "envs/requirements.txt", ROOT / ".venv"
PYTHON = str(VENV / "bin" / "python")

_LISTS = {
    "index-url": "--index-url",
    "extra-index-url": "--extra-index-url",
    "find-links": "--find-links",
    "trusted-host": "--allow-insecure-host",
    "constraint": "--constraints",
}
_SWITCHES = {"no-index": "--no-index", "no-cache-dir": "--no-cache"}
_VARIABLES = {"cert": "SSL_CERT_FILE", "client-cert": "SSL_CLIENT_CERT"}
_WITHOUT_BEARING = {
    *("disable-pip-version-check", "progress-bar", "no-color", "no-input", "quiet", "verbose"),
    *("root-user-action", "require-virtualenv", "break-system-packages"),
    *("timeout", "default-timeout", "retries", "config-file"),
}


def pip_settings(listing: str) -> dict[str, str]:
    """From the output of `pip config list`: those that `pip install` would follow."""
    entries = [line.partition("=")[::2] for line in listing.splitlines()]
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")
        for key, value in entries
        if key.startswith(section)
    }


def uv_equivalent(settings: dict[str, str]) -> tuple[list[str], dict[str, str]] | None:
    """Flags and environment variables, or None if uv cannot be told all of it."""
    # Like pip, uv is to look for a version in all the indexes.
    flags, variables = ["--no-config", "--index-strategy", "unsafe-best-match"], {}
    for key, value in settings.items():
        if key in _LISTS:
            flags += [f"{_LISTS[key]}={item}" for item in value.split()]
        elif key in _SWITCHES:
            flags += [_SWITCHES[key]] * (value.lower() not in ("0", "false", "no", "off", "n", "f"))
        elif key in _VARIABLES:
            variables[_VARIABLES[key]] = value
        elif key not in _WITHOUT_BEARING:
            return None
    return flags, variables


def _pip_install(*arguments: str) -> bool:
    options = ["-qq", "--disable-pip-version-check", "--no-compile", "-c", PINS]
    return not subprocess.run([PYTHON, "-m", "pip", "install", *options, *arguments]).returncode


def _uv_install(*arguments: str) -> bool:
    listing = subprocess.run(
        [PYTHON, "-m", "pip", "config", "list"], capture_output=True, text=True
    )
    equivalent = not listing.returncode and uv_equivalent(pip_settings(listing.stdout))
    uv = VENV / "bin" / "uv"
    if not equivalent or not (uv.exists() or _pip_install("uv")):
        return False
    flags, variables = equivalent
    options = ["--python", PYTHON, "-c", PINS, "--build-constraints", PINS, *flags]
    done = subprocess.run(
        [uv, "pip", "install", *options, *arguments],
        env={**os.environ, **variables},
        capture_output=True,
    )
    return not done.returncode


def _compile_bytecode() -> None:
    """On all cores, and without the libraries' own tests, which are half of their code."""
    folders = [*VENV.glob("lib/python*/site-packages"), "src", "scripts"]
    skipped = "site-packages/.*/(tests|_vendored)/"
    subprocess.run([PYTHON, "-m", "compileall", "-qq", "-j0", "-x", skipped, *map(str, folders)])


def main(extras: list[str]) -> None:
    os.chdir(ROOT)
    what = f"tools for {' and '.join(extras)}" if extras else "libraries"
    print(f"Installing the pinned {what} in .venv", flush=True)
    if not (VENV / "bin" / "pip").exists():
        venv.create(VENV, symlinks=True, with_pip=True)
    wanted = "--editable", f".[{','.join(extras)}]" if extras else "."
    if not (_uv_install(*wanted) or _pip_install(*wanted)):
        sys.exit("b3vol: error: the libraries could not be installed; pip's words are above")
    _compile_bytecode()
    if not extras:
        subprocess.run([PYTHON, "-P", "-m", "b3vol.precompile"], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
