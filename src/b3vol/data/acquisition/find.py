"""The user's own files, from paths, patterns and folders."""

import glob
from collections.abc import Sequence
from pathlib import Path

from b3vol.data.reading.archives import is_data
from b3vol.errors import InputError


def find_files(patterns: Sequence[str], key: str) -> list[Path]:
    """List the files that the patterns match. If one matches none, the error starts with `key`."""
    found: set[Path] = set()
    for pattern in patterns:
        path = Path(pattern).expanduser()
        if not path.exists() and "\\" in pattern:
            path = Path(pattern.replace("\\", "/"))
        # A path that exists is taken literally, brackets and all.
        matches = [path] if path.exists() else _matches(path)
        files = {file for match in matches for file in _files_in(match)}
        if not files:
            hint = ". Put several in brackets, as in [a.csv, b.csv]" if "," in pattern else ""
            raise InputError(f"{key}no file matches {pattern!r} from {Path.cwd()}{hint}")
        found |= files
    return sorted(found, key=str)


def _matches(pattern: Path) -> list[Path]:
    """Expand a pattern, leaving out lock files, read-me files and the like."""
    found = map(Path, glob.glob(str(pattern), recursive=True))  # noqa: PTH207
    return [path for path in found if is_data(path.name) and "__MACOSX" not in path.parts]


def _files_in(path: Path) -> list[Path]:
    """List a folder's data files at any depth, or else the path itself."""
    if not path.is_dir():
        return [path]
    files = (file for file in path.rglob("*") if file.is_file())
    return [file for file in files if is_data(file.relative_to(path).as_posix())]
