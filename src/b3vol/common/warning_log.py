"""The one carrier of warnings about data and fits.

Code that notices something adds it to the log that it was given. Only the outermost caller decides
how the log is shown: as Python warnings, on a terminal, or as a study's table of problems.
"""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from b3vol.common.listing import counted
from b3vol.errors import DataWarning, NotEstimable

if TYPE_CHECKING:
    import pandas as pd

# A line names the other tickers, or days, that its warning holds for, up to so many.
_NAMED, _DAYS_NAMED = 30, 4


class Entry(NamedTuple):
    subject: str
    text: str
    kind: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.text}" if self.subject else self.text


class WarningLog:
    def __init__(self, entries: Iterable[Iterable[str]] = ()) -> None:
        self.entries = [Entry(*entry) for entry in entries]
        # By kind, how many further warnings were only counted.
        self.unlisted: Counter[str] = Counter()

    def add(self, subject: str, text: str, kind: str = "") -> None:
        """Add a warning about a ticker, a day or a model, or about nothing in particular.

        Warnings of one `kind` are summed up together. By default, those are the ones whose texts
        differ only in their numbers.
        """
        self.entries.append(Entry(subject, text, kind or re.sub(r"-?\d[\d.e+-]*", "#", text)))

    def add_many(self, subjects: Iterable[str], count: int, text: str) -> None:
        """Add one warning for `count` subjects, listing only as many as a line would name."""
        named = list(islice(subjects, _NAMED + 2))
        for subject in named:
            self.add(subject, text)
        if count > len(named):
            self.unlisted[self.entries[-1].kind] += count - len(named)

    def add_distinct(self, subject: str, text: str) -> None:
        """Add a warning that is never summed up with others. An exact repeat is dropped."""
        entry = Entry(subject, text, kind=f"{subject}: {text}")
        if entry not in self.entries:
            self.entries.append(entry)

    def extend(self, other: "WarningLog", kind: str = "") -> None:
        """Add another log's warnings, all under one `kind` if that is given."""
        self.entries += [entry._replace(kind=kind or entry.kind) for entry in other.entries]
        for own, count in other.unlisted.items():
            self.unlisted[kind or own] += count

    def add_missing(self, subject: str, reasons: Mapping[str, str]) -> None:
        """Add one warning for each reason, naming the measures that are missing because of it."""
        for reason in filter(None, dict.fromkeys(reasons.values())):
            names = [name for name in reasons if reasons[name] == reason]
            self.add(subject, f"no {', '.join(names)}: {reason}")

    @contextmanager
    def catching(self, subject: str) -> Iterator[None]:
        """Turn an estimate that the sample cannot support into a warning, and carry on."""
        try:
            yield
        except NotEstimable as reason:
            self.add(subject, str(reason))

    def by_kind(self) -> dict[str, list[Entry]]:
        kinds: dict[str, list[Entry]] = {}
        for entry in self.entries:
            kinds.setdefault(entry.kind, []).append(entry)
        return kinds

    def lines(self) -> list[str]:
        """The first warning of each kind, with a count of the others."""
        lines = []
        for first, *others in self.by_kind().values():
            is_dated = re.search(r"\d{4}-\d\d-\d\d$", first.subject)
            word, noun, most = ("on", "day", _DAYS_NAMED) if is_dated else ("for", "ticker", _NAMED)
            count = len(others) + self.unlisted[first.kind]
            more = f"and the like {word} {counted(count, f'more {noun}')}"
            if len(others) <= most:
                more += ": " + ", ".join(dict.fromkeys(entry.subject for entry in others))
            lines.append(f"{first} ({more})" if others else str(first))
        return lines

    def emit(self) -> None:
        """Issue each line as a `DataWarning` that points at the user's call of the caller."""
        for line in self.lines():
            warnings.warn(line, DataWarning, stacklevel=3)

    def frame(self) -> "pd.DataFrame":
        """Every warning, as the rows of a study's `problems` table."""
        import pandas as pd

        rows = [(entry.subject, entry.text) for entry in self.entries]
        return pd.DataFrame(rows, columns=["model", "problem"], dtype=str)
