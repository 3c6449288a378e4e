"""The failures that are the data's, the user's or the machine's, and not a bug."""

import errno
import os
from collections.abc import Collection

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
OUT_OF_MEMORY = (
    "Close other programs or run fewer jobs at once (`--cores 1`); on a cluster, ask for more "
    "with `--set-resources RULE:mem_mb=16000`. Then run again: finished jobs are kept."
)


class InputError(Exception):
    """A file or a setting cannot be used. The message names it and the cause."""


class DataWarning(UserWarning):
    """The data was read, and something about it or its results deserves a look."""


class NotEstimable(ValueError):
    """The sample cannot support this estimate. The message is the reason shown in results."""


def check_choice(what: str, name: object, choices: Collection[str]) -> None:
    """Raise `ValueError`, with the list of choices, unless `name` is one of them."""
    if name not in choices:
        raise ValueError(f"unknown {what} {name!r}: choose from {', '.join(choices)}")


def shortage(error: BaseException | None) -> str:
    """Cause and remedy, if the error comes down to a lack of disk space or memory."""
    while error:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return f"a job ran out of memory. {OUT_OF_MEMORY}"
        if isinstance(error, OSError) and (found := full_disk(str(error))):
            return found
        error = error.__context__
    return ""


def full_disk(text: str) -> str:
    """Cause and remedy, if the text has the system's words for a lack of space."""
    for cause in map(os.strerror, _NO_ROOM):
        if cause in text:
            return (
                f"the disk is full ({cause}). Free space in this folder, or in the temporary one "
                "that TMPDIR names, and run again: finished jobs are kept."
            )
    return ""
