"""Hashes of the code that a job runs. A job is done again when its hash changes."""

import ast
import hashlib
import platform
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from b3vol.workflow.checksums import digest

_PACKAGE = Path(__file__).parents[1]
_DISTRIBUTIONS = {"dateutil": "python-dateutil", "yaml": "pyyaml", "PIL": "pillow"}
_NAMED_MODULE = re.compile(r"""["'](b3vol\.[\w.]+)["']""")
_NAMED_FILE = re.compile(r"""["']([\w./-]+\.(?:csv|mplstyle|html|css|js))["']""")
_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")


@dataclass(frozen=True)
class Code:
    """The scripts' folder and, if the jobs run under conda, the file of their environment."""

    scripts: Path
    environment: Path | None = None

    def settings(self, script: str, /, *modules: str, **settings: Any) -> dict[str, Any]:
        """A job's settings, with a hash of its script and of the modules it loads by name."""
        code = _code_hash(self.scripts / f"{script}.py", *modules)
        if self.environment:
            code = digest([code, _content_hash(self.environment)])
        return {"code": code, **settings}


@cache
def _code_hash(script: Path, *modules: str) -> str:
    """Covers the script, every b3vol module it can reach, their data files and the libraries."""
    pending = [script, *(path for module in modules for path in _module_files(module))]
    pending += [
        texts
        for path in pending
        if path.name == "exhibits.py" and path != script
        for texts in path.parent.glob("*.csv")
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
    return digest([sorted(map(_content_hash, files)), _versions(libraries)])


@cache
def _references(path: Path) -> tuple[list[Path], set[str]]:
    """What a module imports, even lazily or by name, and the data files it names."""
    if path.suffix != ".py":
        return [], set()
    source = path.read_text(encoding="utf-8")
    names = set(_NAMED_MODULE.findall(source))
    data = [path.parent / name for name in _NAMED_FILE.findall(source)]
    for node in _running_statements(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    own = [file for name in names for file in _module_files(name)]
    return own + [file for file in data if file.is_file()], {name.split(".")[0] for name in names}


def _running_statements(tree: ast.AST) -> Iterator[ast.AST]:
    """Without what only the type checker sees, such as `b3vol/__init__.py`'s imports."""
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
            pending += node.orelse
        else:
            pending += (inner for block in _BLOCKS for inner in getattr(node, block, ()))


@cache
def _module_files(name: str) -> list[Path]:
    package, *parts = name.split(".")
    if package != _PACKAGE.name:
        return []
    folders = [_PACKAGE.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    candidates = [file for f in folders for file in (f / "__init__.py", f.with_suffix(".py"))]
    return [file for file in candidates if file.is_file()]


@cache
def _content_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _versions(libraries: set[str]) -> list[str]:
    """Of Python, these libraries, and those that they need in turn."""
    imported = libraries - sys.stdlib_module_names - {_PACKAGE.name}
    pending, found = [_DISTRIBUTIONS.get(name, name) for name in imported], {}
    while pending:
        if (name := pending.pop()) not in found:
            found[name], needs = _distribution(name)
            pending += needs
    return [platform.python_version(), *sorted(map(" ".join, found.items()))]


@cache
def _distribution(name: str) -> tuple[str, list[str]]:
    try:
        about = metadata.metadata(name)
    except metadata.PackageNotFoundError:
        return "", []
    needs = (need for need in about.get_all("Requires-Dist", []) if "extra" not in need)
    return about["Version"], [re.split(r"[^\w.-]", need)[0].lower() for need in needs]
