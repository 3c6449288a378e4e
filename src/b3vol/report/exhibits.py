"""What a study's `build` returns: its tables, figures, claims and values for the ledger."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from b3vol.data.tickers import is_simulated
from b3vol.report.claims import Claim
from b3vol.settings.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MESSAGE_HEIGHT = 1.2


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
    def of(cls, label: str, rows: pd.DataFrame) -> "Source":
        """Describe the dataset with this label by the `ticker` and `day` of the rows."""
        tickers = list(rows.ticker.unique())
        days = sorted(rows.day.unique())
        names = ", ".join(tickers) if len(tickers) <= 6 else f"{len(tickers)} tickers"
        span = "{first}" if len(days) == 1 else "{count} days, {first} to {last}"
        dates = {"count": len(days), "first": days[0], "last": days[-1]}
        kind = "simulated" if any(map(is_simulated, tickers)) else "real"
        return cls(kind, "{label}: {names}; " + span, {"label": label, "names": names, **dates})

    @property
    def heading(self) -> str:
        return {
            "real": "Real data",
            "simulated": "SIMULATED data, not evidence about any market",
            "printed": "The paper's printed values",
            "design": "SIMULATED data, by the paper's own design",
        }[self.kind]

    def __str__(self) -> str:
        return f"{self.heading} ({self.description.format(**self.facts)})"


SIMULATED = Source("simulated", "b3vol's simulated market")


@dataclass(frozen=True)
class Table:
    """A table. Its title and caption are in the study's `exhibits.csv`, under its name.

    `formats` maps a column, or `*` for any other, to a format spec, or to "" if only the CSV file
    has it. `facts` fill the {fields} of the title and the notes.
    """

    name: str
    frame: pd.DataFrame
    source: Source
    formats: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Plot:
    """A figure. One that `is_blank` holds only a message, and is written but is on no page."""

    name: str
    draw: Callable[["Figure"], None]
    source: Source
    height: float
    facts: Mapping[str, Any] = field(default_factory=dict)
    is_blank: bool = False


@dataclass(frozen=True)
class Outlook:
    """What the report shows of one ticker's risk, or of a book's. Volatilities are annual decimals.

    `ahead` has its forecasts by rising horizon, or no rows and then a `problem`. `past` has the
    earlier one-day forecasts with their `loss`, `measured` each day's volatility, and `terms` the
    rows of the table of models.
    """

    ticker: str
    ahead: pd.DataFrame
    past: pd.DataFrame
    measured: pd.Series
    terms: pd.DataFrame
    about: str = ""
    problem: str = ""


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
    """A study's results, ready to be written.

    `source` and `facts` are the defaults for each exhibit that is added. `glossary` says what the
    paper's codes mean, for the tables that are not the paper's own.
    """

    source: Source
    published: pd.DataFrame
    facts: dict[str, Any]
    glossary: Mapping[str, str] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    series: list[Table] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    outlooks: list[Outlook] = field(default_factory=list)

    @classmethod
    def of(cls, study: Study, label: str, rows: pd.DataFrame) -> "Exhibits":
        """Start with no exhibits, the study's settings as facts, and its paper's numbers."""
        path = study.folder() / "published.csv"
        published = read_published(path) if path.is_file() else pd.DataFrame()
        return cls(Source.of(label, rows), published, study.plain())

    def source_of(self, rows: pd.DataFrame) -> Source:
        """The source of an exhibit that shows only these tickers and days of the study's data."""
        return Source.of(self.source.facts["label"], rows) if len(rows) else self.source

    def add_table(
        self,
        name: str,
        frame: pd.DataFrame,
        formats: Mapping[str, str],
        *notes: str,
        source: Source | None = None,
        **facts: Any,
    ) -> None:
        source = source or self.source
        self.tables.append(Table(name, frame, source, formats, notes, self.facts | facts))

    def add_plot(
        self,
        name: str,
        draw: Callable[..., None],
        *data: Any,
        height: float = 4.0,
        source: Source | None = None,
        if_empty: str = "",
        **facts: Any,
    ) -> None:
        """Add the figure that `draw(*data, figure)` makes, `height` inches high.

        If the first of `data` is empty, the figure shows the message `if_empty` instead.
        """
        drawing, is_blank = partial(draw, *data), bool(if_empty) and len(data[0]) == 0
        if is_blank:
            drawing = partial(draw_message, if_empty)
            height = _MESSAGE_HEIGHT
        source = source or self.source
        self.plots.append(Plot(name, drawing, source, height, self.facts | facts, is_blank))

    def add_series(self, name: str, frame: pd.DataFrame, source: Source | None = None) -> None:
        """Add a long table, which is written as a data file only."""
        self.series.append(Table(name, frame, source or self.source))

    def problems(self) -> list[str]:
        """The rows of the `problems` table, as lines of text."""
        frames = [table.frame for table in self.tables if table.name == "problems"]
        rows = (row for frame in frames for row in frame.itertuples(index=False))
        return [": ".join(cell for cell in row if cell) for row in rows]


def draw_message(message: str, figure: "Figure") -> None:
    axes = figure.subplots()
    axes.text(0.5, 0.5, message, ha="center")
    axes.set_axis_off()


def read_published(path: Path) -> pd.DataFrame:
    """Read a paper's printed numbers. They stay text, since their last digit sets the tolerance."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def printed_numbers(published: pd.DataFrame, table: str) -> pd.DataFrame:
    """The numbers in one of a paper's tables, by row and column; NaN where there is none."""
    cells = published[published.table == table]
    cells = cells.assign(published=cells.published.replace("", "nan").astype(float))
    return cells.pivot(index="row", columns="column", values="published")


def join_notes(*notes: str) -> str:
    return "; ".join(note for note in notes if note)


def cell_values(
    table: str,
    frame: pd.DataFrame,
    keys: Sequence[str],
    source: Source,
    own: bool = False,
    note: str = "",
) -> list[Value]:
    """A value for each numeric cell, in a row named by `keys`. A missing one notes its `reason`."""
    values = []
    for record in frame.to_dict("records"):
        row = "/".join(str(record.pop(key)) for key in keys)
        for column, cell in record.items():
            if pd.isna(cell):
                why = join_notes(note, str(record.get("reason", "")))
                values.append(Value(table, row, column, float("nan"), source, own, note=why))
            elif isinstance(cell, bool | int | float):
                values.append(Value(table, row, column, float(cell), source, own, note=note))
    return values


def numbering(name: str) -> tuple[str, str]:
    """The kind and number in a name: `table_5_11` gives Table and 5.11. Ours have no number."""
    kind, *parts = name.split("_")
    numbered = kind in ("table", "figure") and all(part.isdigit() for part in parts)
    return kind.capitalize(), ".".join(str(int(part)) for part in parts) if numbered else ""
