"""Checksums of files and folders, and the small JSON files that keep them."""

import hashlib
import json
import os
import stat
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from b3vol.data.storage.files import replacing, sha256
from b3vol.errors import InputError

# A file can change again within one tick of its clock, and the coarsest tick is two seconds.
_SETTLED_NS = 2 * 10**9


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def read_json(path: Path | str) -> dict[str, Any]:
    """An empty dictionary if the file is absent or damaged."""
    try:
        found = json.loads(Path(path).read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def write_json(path: Path | str, value: Any) -> None:
    with replacing(Path(path)) as scratch:
        scratch.write_text(json.dumps(value, indent=0) + "\n", encoding="utf-8")


class Checksums:
    """With a `memory` file, a file is read again only if its inode has changed since."""

    def __init__(self, memory: Path | str | None = None) -> None:
        self._memory = memory
        self._known = read_json(memory) if memory else {}
        self._indexes: dict[str | None, dict[str, Any]] = {}

    def of(self, name: str, tickers: Sequence[str] = ()) -> str | None:
        """The checksum of a file or a folder, or None if it is absent.

        With `tickers`, an ingested file's checksum covers their rows alone, so that adding another
        ticker does not change it. The index beside the file has a hash for each ticker.
        """
        path = Path(name)
        if tickers and (index := path.with_suffix(".index.json")).exists():
            hashes = self._ticker_hashes(str(index))
            return digest([hashes.get(ticker, {}).get("digest") for ticker in tickers])
        try:
            status = path.stat()
            if not stat.S_ISDIR(status.st_mode):
                return self._of_file(name, status)
            files = sorted(file for file in path.iterdir() if not file.name.startswith("."))
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise InputError(f"{name}: cannot be read ({error.strerror})") from None
        return digest([(file.name, self.of(str(file))) for file in files])

    def save(self) -> None:
        if self._memory:
            present = {name: entry for name, entry in self._known.items() if Path(name).exists()}
            with suppress(OSError):
                write_json(self._memory, present)

    def _of_file(self, name: str, status: os.stat_result) -> str:
        # Unlike the modification time, the change time cannot be set back by a copy.
        inode = [status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        if (entry := self._known.get(name)) and entry[:-1] == inode:
            return entry[-1]
        settled = time.time_ns() - status.st_ctime_ns > _SETTLED_NS
        checksum = sha256(Path(name))
        if settled:
            self._known[name] = [*inode, checksum]
        return checksum

    def _ticker_hashes(self, index: str) -> dict[str, Any]:
        checksum = self.of(index)
        if checksum not in self._indexes:
            self._indexes[checksum] = read_json(index).get("tickers", {})
        return self._indexes[checksum]
