"""Hashes of the code that a job runs. Snakemake reruns a job when one changes."""

import ast
import hashlib
import json
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parents[1]
_DISTRIBUTIONS = {"dateutil": "python-dateutil", "yaml": "pyyaml"}


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_hash(script: Path, *modules: str) -> str:
    """Covers the script, every b3vol module it can reach, their data files and the libraries."""
    pending = [script, *(path for module in modules for path in _module_files(module))]
    pending += [
        path.with_name("captions.csv")
        for path in pending
        if path.name == "exhibits.py" and path != script
    ]
    files: set[Path] = set()
    libraries: set[str] = set()
    while pending:
        path = pending.pop()
        if path not in files:
            files.add(path)
            reached, imported = _references(path)
            pending += reached
            libraries |= imported
    return digest([sorted(map(_content_hash, files)), sorted(map(_version, libraries))])


@cache
def _references(path: Path) -> tuple[list[Path], set[str]]:
    """What a module imports, even lazily or by name, and the data files it names."""
    if path.suffix != ".py":
        return [], set()
    names, data = set(), []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            if node.value.startswith("b3vol.") and node.value.replace(".", "").isidentifier():
                names.add(node.value)
            elif node.value.endswith((".csv", ".mplstyle", ".html", ".css")):
                data.append(path.parent / node.value)
    own = [file for name in names for file in _module_files(name)]
    return own + [file for file in data if file.is_file()], {name.split(".")[0] for name in names}


def _module_files(name: str) -> list[Path]:
    package, *parts = name.split(".")
    if package != _PACKAGE.name:
        return []
    folders = [_PACKAGE.joinpath(*parts[:depth]) for depth in range(1, len(parts) + 1)]
    candidates = [file for f in folders for file in (f / "__init__.py", f.with_suffix(".py"))]
    return [file for file in candidates if file.is_file()]


@cache
def _content_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@cache
def _version(library: str) -> str:
    try:
        return f"{library} {metadata.version(_DISTRIBUTIONS.get(library, library))}"
    except metadata.PackageNotFoundError:
        return library
