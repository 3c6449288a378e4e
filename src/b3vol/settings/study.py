"""What every study has, and how a paper tells the workflow what to run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import model_validator

from b3vol.settings.base import (
    Date,
    Distinct,
    OneOrMore,
    Settings,
    Tickers,
    check_order,
    setting,
)

SELECTION_KEYS = {"dataset", "tickers", "start", "end", "days"}


@dataclass(frozen=True)
class Analysis:
    """Jobs that call `run(inputs, study)` in one of the paper's modules.

    `split` gives a job to each batch of each group of tickers, to each group, or to the whole.
    `uses` names the settings whose change reruns them.
    """

    module: str
    stage: Literal["compare", "model"]
    reads: tuple[str, ...]
    split: Literal["batch", "tickers", "none"]
    uses: tuple[str, ...]
    arguments: dict[str, Any] = field(default_factory=dict)


class Study(Settings):
    TABLES: ClassVar[tuple[str, ...]] = ()
    FIGURES: ClassVar[tuple[str, ...]] = ()
    # Long tables that come as CSV alone.
    SERIES: ClassVar[tuple[str, ...]] = ()
    DRAWS_TRADES: ClassVar[bool] = False

    paper: str = setting(..., "The paper to replicate.")
    dataset: str = setting("", "One of `datasets`.")
    tickers: Tickers = setting([], "Some of the dataset's tickers; all of them if empty.")
    start: Date | None = setting(None, "First day.")
    end: Date | None = setting(None, "Last day.")
    days: Annotated[list[Date], OneOrMore, Distinct] = setting(
        [], "Single days; each must be in the data."
    )
    seed: int | None = setting(None, "Replaces the top-level seed.", ge=0)

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        check_order(self.start, self.end)
        return self

    def method_keys(self) -> tuple[str, ...]:
        """The paper's own settings."""
        return tuple(key for key in type(self).model_fields if key not in Study.model_fields)

    def tables(self) -> Sequence[str]:
        return self.TABLES

    def series(self) -> Sequence[str]:
        return self.SERIES

    def figures(self, tickers: Sequence[str]) -> Sequence[str]:
        """The figures' names. `tickers` is empty if only the files can tell them."""
        return self.FIGURES

    def stages(self) -> dict[str, dict[str, Any]]:
        """The shared stages that this study runs, each with its settings."""
        raise NotImplementedError

    def analyses(self) -> dict[str, Analysis]:
        raise NotImplementedError
