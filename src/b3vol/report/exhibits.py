"""What a paper hands over: tables, figures, and its values for the ledger."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from b3vol.data.tickers import is_simulated
from b3vol.report.claims import Claim

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Source:
    """The data behind an exhibit.

    `kind` is `real`, `simulated`, `printed` (the paper's own numbers) or `design` (the paper's
    own simulation design).
    """

    kind: str
    description: str
    facts: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, label: str, tickers: Iterable[str], days: Iterable[str]) -> "Source":
        tickers, days = list(dict.fromkeys(tickers)), sorted(set(days))
        names = ", ".join(tickers) if len(tickers) <= 6 else f"{len(tickers)} tickers"
        span = "{first}" if len(days) == 1 else "{count} days, {first} to {last}"
        facts = {
            "label": label,
            "names": names,
            "count": len(days),
            "first": days[0],
            "last": days[-1],
        }
        kind = "simulated" if any(map(is_simulated, tickers)) else "real"
        return cls(kind, "{label}: {names}; " + span, facts)

    @property
    def opening(self) -> str:
        return {
            "real": "Real data",
            "simulated": "SIMULATED data, not evidence about any market",
            "printed": "The paper's printed values",
            "design": "SIMULATED data, by the paper's own design",
        }[self.kind]

    def __str__(self) -> str:
        return f"{self.opening} ({self.description.format(**self.facts)})"


SIMULATED = Source("simulated", "b3vol's simulated market")


@dataclass(frozen=True)
class Table:
    """`formats` maps a column, or `*`, to a format spec. `facts` fill gaps in the text.

    Its title and caption are those of its name in the study's `exhibits.csv`.
    """

    name: str
    frame: pd.DataFrame
    source: Source
    formats: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Plot:
    name: str
    draw: Callable[["Figure"], None]
    source: Source
    height: float = 4.0
    facts: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Value:
    """Our counterpart of one published number.

    `own` says that it comes from the paper's own input, and so can be scored. `error` widens the
    tolerance beyond the rounding of the printed value, by Monte Carlo error. A number is not
    `informative` if it echoes an input, repeats another or follows from others.
    """

    table: str
    row: str
    column: str
    ours: float
    source: Source
    own: bool = False
    error: float = 0.0
    note: str = ""
    informative: bool = True


@dataclass
class Exhibits:
    source: Source
    published: pd.DataFrame
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    series: list[Table] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    # What the paper's codes mean, for the tables that are not its own.
    words: Mapping[str, str] = field(default_factory=dict)

    def problems(self) -> list[str]:
        frames = [table.frame for table in self.tables if table.name == "problems"]
        return [
            ": ".join(filter(None, row))
            for frame in frames
            for row in frame.itertuples(index=False)
        ]


def cell_values(
    table: str, frame: pd.DataFrame, keys: Sequence[str], source: Source, own: bool = False
) -> list[Value]:
    """Every numeric cell, with the row named by its keys and the row's `reason` as its note."""
    values = []
    for record in frame.to_dict("records"):
        row = "/".join(str(record.pop(key)) for key in keys)
        for column, cell in record.items():
            if isinstance(cell, bool | int | float) or pd.isna(cell):
                ours = float("nan") if pd.isna(cell) else float(cell)
                note = str(record.get("reason", "")) if pd.isna(cell) else ""
                values.append(Value(table, row, column, ours, source, own, note=note))
    return values


def numbering(name: str) -> tuple[str, str]:
    """`table_03` is Table 3 and `table_5_11` is Table 5.11. Our own additions have no number."""
    kind, *parts = name.split("_")
    numbered = kind in ("table", "figure") and all(part.isdigit() for part in parts)
    return kind.capitalize(), ".".join(str(int(part)) for part in parts) if numbered else ""
