"""Running a rule's script: its arguments, its log, and errors that a user can act on."""

import json
import logging
import resource
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from time import monotonic, process_time
from typing import Any, TypeVar

from b3vol.errors import InputError

Item = TypeVar("Item")
_PROGRESS_SECONDS = 10
ERROR_MARK = "b3vol: error: "
log = logging.getLogger("b3vol")


@dataclass(frozen=True)
class Job:
    settings: dict[str, Any]
    files: dict[str, list[Path]]

    def file(self, name: str) -> Path:
        (only,) = self.files[name]
        return only


def run(main: Callable[[Job], None]) -> None:
    """Call `main` with the command line `SETTINGS --log FILE --name FILE... --name FILE...`."""
    settings = json.loads(sys.argv[1])
    settings.pop("code", None)
    job = Job(settings, _named_files(sys.argv[2:]))
    job.file("log").parent.mkdir(parents=True, exist_ok=True)
    log.setLevel(logging.INFO)
    log.addHandler(terminal := logging.StreamHandler())
    log.addHandler(logging.FileHandler(job.file("log"), "w", encoding="utf-8"))
    try:
        main(job)
    except InputError as error:
        # The workflow shows it once, below Snakemake's own account of the failure.
        log.removeHandler(terminal)
        log.error("%s%s", ERROR_MARK, error)
        sys.exit(1)
    except Exception:
        log.exception("b3vol: unexpected error")
        sys.exit(1)
    log.removeHandler(terminal)
    log.info("Took %.2f s and %d MB", process_time(), _peak_megabytes())


def _peak_megabytes() -> float:
    """On Linux `getrusage` would also count the process that started this one."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def progress(items: Iterable[Item], what: str) -> Iterator[Item]:
    """Plain lines rather than a bar, as several jobs share the terminal and a cluster has none."""
    last = monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if monotonic() - last > _PROGRESS_SECONDS:
            last = monotonic()
            total = f" of {len(items)}" if isinstance(items, Sequence) else ""
            log.info("%s: %d%s done", what, done, total)


def _named_files(words: Sequence[str]) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for word in words:
        if word.startswith("--") and word[2:].isidentifier():
            current = files.setdefault(word[2:], [])
        else:
            current.append(Path(word))
    return files
