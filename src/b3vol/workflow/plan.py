"""What a configuration asks for: which tickers and days each job covers, and with what settings.

The rules turn this into files. Planning goes by names alone, and opens no data file. A job has only
the settings that it depends on, so that an edit reruns little.
"""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property
from itertools import product
from typing import Any

from b3vol.config.model import Config
from b3vol.data.storage.files import OWN_FOLDER
from b3vol.errors import InputError
from b3vol.settings.exhibit_list import series_file
from b3vol.settings.study import SELECTION_KEYS, Study
from b3vol.workflow.batches import WHOLE, batch_span, ticker_groups
from b3vol.workflow.checksums import digest
from b3vol.workflow.datasets import DatasetPlan
from b3vol.workflow.software import library_versions

Wildcards = Mapping[str, str]
Settings = dict[str, Any]
# Studies that ask the same of these stages share their files, which a hash, the recipe, names.
_SHARED_STAGES = ("clean", "bars")
_REPORTED_LIBRARIES = "b3vol snakemake numpy pandas scipy numba pyarrow statsmodels arch matplotlib"


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.folder = f"results/{config.name}"
        self.stamp = f"{self.folder}/{OWN_FOLDER}/published"
        self.skips_bad_data = config.on_bad_data == "skip"
        used = dict.fromkeys(study.dataset for study in config.studies.values())
        self.datasets = {name: DatasetPlan(name, config.datasets[name]) for name in used}
        self.studies = {
            name: StudyPlan(name, study, self.datasets[study.dataset])
            for name, study in config.studies.items()
        }
        papers = dict.fromkeys(study.paper for study in config.studies.values())
        self.linked_pages = [*papers, "ledger", "data"]

    def study(self, wildcards: Wildcards) -> "StudyPlan":
        """The study that a job works for. For a shared job, one of those that share it."""
        named = dict(wildcards)
        if "study" in named:
            return self.studies[named["study"]]
        return self._recipes[named["dataset"], named["recipe"]]

    def studies_of(self, dataset: str) -> list["StudyPlan"]:
        return [study for study in self.studies.values() if study.dataset.name == dataset]

    def batches_of(self, dataset: str) -> list[str]:
        """The batches of a dataset that some study needs."""
        return sorted({batch for study in self.studies_of(dataset) for batch in study.batches})

    def check_settings(self, wildcards: Wildcards) -> Settings:
        needs = {study.name: study.needs() for study in self.studies_of(wildcards["dataset"])}
        return {"dataset": wildcards["dataset"], "studies": needs, "skip": self.skips_bad_data}

    def quality_settings(self) -> Settings:
        return {
            "own": [name for name, dataset in self.datasets.items() if dataset.is_users_own],
            "actions": {name: dataset.actions for name, dataset in self.datasets.items()},
            "links": {name: dataset.links() for name, dataset in self.datasets.items()},
        }

    def report_settings(self) -> Settings:
        names = ["Python", *_REPORTED_LIBRARIES.split()]
        versions = {name: library_versions().get(name, "-") for name in names}
        return {"config": self.config.plain(), "versions": versions}

    def publish_settings(self) -> Settings:
        return {"folder": self.folder, "skip": self.skips_bad_data}

    @cached_property
    def _recipes(self) -> dict[tuple[str, str], "StudyPlan"]:
        return {
            (part["dataset"], part["recipe"]): study
            for study in self.studies.values()
            for stage in _SHARED_STAGES
            for part in study.parts(stage, {})
        }


class StudyPlan:
    """A job's `tickers` wildcard names a group of tickers, and `batch` a month or a year.

    Either may be `all`, or absent, for a job that covers every one.
    """

    def __init__(self, name: str, study: Study, dataset: DatasetPlan) -> None:
        self.name, self.settings, self.dataset = name, study, dataset
        # A study's name may hold characters that a rule's may not.
        self.rule_suffix = re.sub(r"[^A-Za-z0-9_]", lambda match: f"_{ord(match[0]):x}_", name)
        self.stages, self.analyses = study.stages(), study.analyses()
        self.filters = bool(self.stages["clean"]["filter"])
        self.tickers = study.tickers or dataset.settings.tickers
        self.groups = ticker_groups(self.tickers, dataset.settings.tickers_per_job)
        self.batches = [batch for batch in dataset.batches if self._overlaps(batch)]
        if not self.batches:
            raise InputError(
                f"studies.{name}: dataset {study.dataset} has no file for the days asked; "
                f"it covers {', '.join(dataset.batches) or 'no weekday'}"
            )

    def parts(self, stage: str, wildcards: Wildcards) -> Iterator[Wildcards]:
        """The wildcards of a stage's jobs that fall within another job's tickers and days."""
        if stage not in self.stages:
            return
        group, batch = _group_and_batch(wildcards)
        groups = [group] if group in self.groups else list(self.groups)
        batches = [batch] if batch in self.batches else self.batches
        for group, batch in product(groups, batches):
            part = {"tickers": group, "batch": batch}
            recipe = [self.groups[group], self.stages["clean"]["filter"]]
            if stage != "clean":
                recipe += [self.stages[stage], self._selection(part)]
            names = {"study": self.name, "dataset": self.dataset.name}
            yield {**names, "recipe": digest(recipe)[:12], **part}

    def analysis_jobs(self) -> Iterator[tuple[str, Wildcards]]:
        """The rule and the wildcards of each job of each analysis."""
        for name, analysis in self.analyses.items():
            groups = [WHOLE] if analysis.split == "none" else list(self.groups)
            batches = self.batches if analysis.split == "batch" else [WHOLE]
            for group, batch in product(groups, batches):
                names = {"study": self.name, "analysis": name}
                yield analysis.rule, {**names, "tickers": group, "batch": batch}

    def exhibit_files(self, drafts: str) -> dict[str, list[str]]:
        folder = f"{drafts}/{self.name}"
        tables, figures = self.settings.tables(), self.settings.figures(self.tickers)
        return {
            "tables": [
                f"{folder}/tables/{t}.{end}" for t in tables for end in ("csv", "md", "tex")
            ],
            "figures": [f"{folder}/figures/{f}.{end}" for f in figures for end in ("png", "pdf")],
            "series": [f"{folder}/{series_file(name)}" for name in self.settings.series()],
        }

    def needs(self) -> Settings:
        """What the data must hold for this study."""
        kind = self.stages["clean"]["needs"]
        return {**self._selection({}), "batches": self.batches, "kind": kind}

    def stage_settings(self, stage: str, wildcards: Wildcards) -> Settings:
        selection = self._selection(wildcards)
        if stage == "clean":
            # Every day of the batch is cleaned, so that studies of different days share the work.
            only_tickers = {"tickers": selection["tickers"]}
            return {"filter": self.stages[stage]["filter"], "selection": only_tickers}
        return {**self.stages[stage], "selection": selection}

    def analysis_settings(self, wildcards: Wildcards) -> Settings:
        analysis = self.analyses[wildcards["analysis"]]
        settings = {
            "module": analysis.module,
            "study": self.settings.plain("paper", *analysis.uses),
            "arguments": analysis.arguments,
        }
        if analysis.rule == "model":
            settings["links"] = self.dataset.links()
        if "clean" in analysis.reads:
            settings["selection"] = self._selection(wildcards)
        return settings

    def exhibit_settings(self, drafts: str, language: str) -> Settings:
        study = {k: v for k, v in self.settings.plain().items() if k not in SELECTION_KEYS}
        return {
            "name": self.name,
            "folder": f"{drafts}/{self.name}",
            "language": language,
            "study": {**study, "tickers": self.tickers},
            "label": self.dataset.label(),
        }

    def _overlaps(self, batch: str) -> bool:
        study, (first, last) = self.settings, batch_span(batch)
        if study.days:
            return any(first <= day <= last for day in study.days)
        return (study.start or date.min) <= last and first <= (study.end or date.max)

    def _selection(self, wildcards: Wildcards) -> Settings:
        """A job's tickers and days, without dates outside its batch, which must not rerun it."""
        group, batch = _group_and_batch(wildcards)
        study, (first, last) = self.settings, batch_span(batch)
        return {
            "tickers": self.groups.get(group, self.tickers),
            "start": study.start.isoformat() if study.start and study.start > first else None,
            "end": study.end.isoformat() if study.end and study.end < last else None,
            "days": sorted(day.isoformat() for day in study.days if first <= day <= last),
        }


def _group_and_batch(wildcards: Wildcards) -> tuple[str, str]:
    named = dict(wildcards)
    return named.get("tickers", WHOLE), named.get("batch", WHOLE)
