"""Nothing that fails is passed over: it becomes a row of a study's `problems` table."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from b3vol.errors import NotEstimable


class Problems:
    def __init__(self) -> None:
        self.rows: list[tuple[str, str]] = []

    def add(self, subject: str, problem: str) -> None:
        self.rows.append((subject, problem))

    @contextmanager
    def catching(self, subject: str) -> Iterator[None]:
        try:
            yield
        except NotEstimable as reason:
            self.add(subject, str(reason))

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=["model", "problem"], dtype=str)
