"""The user's own files, from paths, patterns and folders."""

import glob
from collections.abc import Sequence
from pathlib import Path

from b3vol.data.reading.archives import is_data
from b3vol.errors import InputError


def find_files(patterns: Sequence[str], key: str) -> list[Path]:
    """`key` starts the message if one of them finds nothing."""
    found: set[Path] = set()
    for pattern in patterns:
        path = Path(pattern).expanduser()
        if not path.exists() and "\\" in pattern:
            path = Path(pattern.replace("\\", "/"))
        # A path that exists is taken literally, brackets and all.
        matches = [path] if path.exists() else _matches(path)
        files = {
            file
            for match in matches
            for file in (_visible_files(match) if match.is_dir() else [match])
        }
        if not files:
            hint = ". Put several in brackets, as in [a.csv, b.csv]" * ("," in pattern)
            raise InputError(f"{key}no file matches {pattern!r} from {Path.cwd()}{hint}")
        found |= files
    return sorted(found, key=str)


def _matches(pattern: Path) -> list[Path]:
    """As in a folder, without lock files, read-me files and the like."""
    found = map(Path, glob.glob(str(pattern), recursive=True))  # noqa: PTH207
    return [path for path in found if is_data(path.name) and "__MACOSX" not in path.parts]


def _visible_files(folder: Path) -> list[Path]:
    return [
        file
        for file in folder.rglob("*")
        if file.is_file()
        and not any(part.startswith(".") for part in file.relative_to(folder).parts)
        and is_data(file.relative_to(folder).as_posix())
    ]
