"""The unit that moves between the stages: one ticker's trading day."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Day:
    """A day's rows. `open`, `close` and the column `seconds` are seconds after local midnight."""

    ticker: str
    day: date
    open: int
    close: int
    columns: Mapping[str, NDArray[Any]]

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.columns[column]

    def __len__(self) -> int:
        return len(self.columns["seconds"])

    @property
    def kind(self) -> str:
        if "price" in self.columns:
            return "trades"
        return "bars" if "length" in self.columns else "daily"

    def where(self, keep: NDArray[np.bool_] | slice) -> "Day":
        return replace(self, columns={name: values[keep] for name, values in self.columns.items()})


@dataclass(frozen=True)
class Selection:
    """The tickers and days that a study asks for. Empty means all; dates are ISO text."""

    tickers: tuple[str, ...] = ()
    start: str | None = None
    end: str | None = None
    days: tuple[str, ...] = ()

    def holds(self, ticker: str, day: str) -> bool:
        return (
            (not self.tickers or ticker in self.tickers)
            and (self.start or day) <= day <= (self.end or day)
            and (not self.days or day in self.days)
        )
