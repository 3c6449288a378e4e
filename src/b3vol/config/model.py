"""The whole configuration, checked before any job starts."""

from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal, Self

from pydantic import (
    PlainValidator,
    SerializeAsAny,
    ValidationError,
    field_validator,
    model_validator,
)

from b3vol.config import catalog
from b3vol.errors import InputError
from b3vol.settings.base import BadKey, Name, Settings, complaints, nearest, setting
from b3vol.settings.dataset import Dataset
from b3vol.settings.study import Study

FORMAT_VERSION = 1
STUDY_TYPES: dict[str, type[Study]] = {
    paper: catalog.load(paper, "settings").Settings for paper in catalog.KINDS
}
_RESERVED_STUDY_NAMES = ("data", "logs")


def _study(given: Any) -> Study:
    paper = given.get("paper") if isinstance(given, dict) else None
    if not isinstance(paper, str) or paper.strip() not in STUDY_TYPES:
        cause = "is missing" if paper is None else f"{paper!r} is not a known paper"
        raise BadKey("paper", f"{cause}; {nearest(paper, STUDY_TYPES)}")
    return STUDY_TYPES[paper.strip()].model_validate(given)


AnyStudy = Annotated[
    SerializeAsAny[Study],
    PlainValidator(_study, json_schema_input_type=reduce(or_, STUDY_TYPES.values())),
]


class Config(Settings):
    format: int = setting(FORMAT_VERSION, "Version of this file's format.", ge=1)
    name: Name = setting(..., "Results go to `results/<name>/`.")
    seed: int = setting(2015, "Seed of every simulation and bootstrap.", ge=0)
    language: Literal["en", "pt-BR"] = setting(
        "en", "Of the report, tables and figures; CSV stays English."
    )
    on_bad_data: Literal["stop", "skip"] = setting(
        "stop",
        "For a file that cannot be read or fetched, and a ticker or day that a study lacks. "
        "What is skipped shows in `quality.csv` and at the top of the report.",
    )
    datasets: dict[Name, Dataset] = setting(..., "Named sets of market data.", min_length=1)
    studies: dict[Name, AnyStudy] = setting(..., "Each runs a paper on a dataset.", min_length=1)

    @field_validator("language", mode="before")
    @classmethod
    def _short_code(cls, code: Any) -> Any:
        return "pt-BR" if str(code).lower() in ("pt", "pt_br") else code

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.format > FORMAT_VERSION:
            raise BadKey("format", f"this b3vol reads format {FORMAT_VERSION}; upgrade it")
        if self.name == "reference":
            raise BadKey("name", "`reference` is the folder of the committed snapshot")
        for dataset in self.datasets.values():
            if dataset.simulate and dataset.simulate.seed is None:
                dataset.simulate.seed = self.seed
        for name, study in self.studies.items():
            self._check_study(f"studies.{name}", study)
            if name in _RESERVED_STUDY_NAMES:
                raise BadKey(f"studies.{name}", "that name is a folder of the run itself")
            if study.seed is None:
                study.seed = self.seed
        return self

    def _check_study(self, key: str, study: Study) -> None:
        if study.dataset not in self.datasets:
            cause = f"{study.dataset!r} is not in `datasets`" if study.dataset else "is missing"
            raise BadKey(f"{key}.dataset", f"{cause}; {nearest(study.dataset, self.datasets)}")
        offered = self.datasets[study.dataset].tickers
        for ticker in study.tickers:
            if offered and ticker not in offered:
                cause = f"{ticker!r} is not in datasets.{study.dataset}.tickers"
                raise BadKey(f"{key}.tickers", cause)
        for day in study.days:
            if not (study.start or day) <= day <= (study.end or day):
                raise BadKey(f"{key}.days", f"{day} is outside `start` and `end`")


def validate(given: Any, origin: str) -> Config:
    try:
        return Config.model_validate(given)
    except ValidationError as error:
        raise InputError("\n".join(f"{origin}: {line}" for line in complaints(error))) from None
