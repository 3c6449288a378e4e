"""One study's steps. Each has only the settings that it depends on, so an edit reruns little."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import product
from typing import Any

from b3vol.config import catalog
from b3vol.errors import InputError
from b3vol.settings.exhibit_list import series_file
from b3vol.settings.study import SELECTION_KEYS, Study
from b3vol.workflow.batches import WHOLE, batch_span, ticker_groups
from b3vol.workflow.checksums import digest
from b3vol.workflow.datasets import Origin
from b3vol.workflow.steps import Share, Step

TABLE_FORMATS = ("csv", "md", "tex")
FIGURE_FORMATS = ("png", "pdf")
_READS = {"aggregate": ["clean"], "bars": ["clean"], "estimate": ["clean", "aggregate"]}
_SHARED = ("clean", "bars")
# The files of each stage that a step reads, and the shares of ingested data.
_Reading = tuple[dict[str, list[str]], list[Share]]


class StudyPlan:
    def __init__(self, name: str, study: Study, origin: Origin, drafts: str, language: str) -> None:
        self.name, self.study, self.origin, self.language = name, study, origin, language
        self.work, self.drafts = f"{origin.results}/{name}/work", f"{drafts}/{name}"
        self.stages, self.code = study.stages(), origin.code
        self.tickers = study.tickers or origin.dataset.tickers
        self.groups = ticker_groups(self.tickers, origin.dataset.tickers_per_job)
        self.batches = [batch for batch in origin.batches if self._overlaps(batch)]
        if not self.batches:
            raise InputError(
                f"studies.{name}: dataset {study.dataset} has no file for the days asked; "
                f"it covers {', '.join(origin.batches) or 'no weekday'}"
            )

    def needs(self) -> dict[str, Any]:
        """What the data must hold for this study."""
        kind = self.stages["clean"]["needs"]
        return {**self._selection(WHOLE, WHOLE), "batches": self.batches, "kind": kind}

    def steps(self) -> Iterator[Step]:
        stages = [s for s in self.stages if s != "clean" or self.stages[s]["filter"]]
        for group, batch in product(self.groups, self.batches):
            yield from (self._stage(stage, group, batch) for stage in stages)
        analyses = list(self._analyses())
        yield from analyses
        yield self._exhibits([folder for step in analyses for folder in step.writes])

    def exhibit_files(self, folder: str) -> dict[str, list[str]]:
        tables, figures = self.study.tables(), self.study.figures(self.tickers)
        return {
            "tables": [f"{folder}/tables/{t}.{kind}" for t in tables for kind in TABLE_FORMATS],
            "figures": [f"{folder}/figures/{f}.{kind}" for f in figures for kind in FIGURE_FORMATS],
            "series": [f"{folder}/{series_file(name)}" for name in self.study.series()],
        }

    def _overlaps(self, batch: str) -> bool:
        first, last = batch_span(batch)
        if self.study.days:
            return any(first <= day <= last for day in self.study.days)
        return (self.study.start or date.min) <= last and first <= (self.study.end or date.max)

    def _selection(self, group: str, batch: str) -> dict[str, Any]:
        """Only what cuts into this batch, so that a day added elsewhere leaves it alone."""
        first, last = batch_span(batch)
        start, end = self.study.start, self.study.end
        return {
            "tickers": self.groups.get(group, self.tickers),
            "start": start.isoformat() if start and start > first else None,
            "end": end.isoformat() if end and end < last else None,
            "days": sorted(day.isoformat() for day in self.study.days if first <= day <= last),
        }

    def _parts(self, group: str, batch: str) -> list[tuple[str, str]]:
        groups = [group] if group in self.groups else self.groups
        return list(product(groups, [batch] if batch in self.batches else self.batches))

    def _place(self, stage: str, group: str, batch: str) -> tuple[str, str]:
        """A stage's step and its file. Those of the same recipe are one for every study."""
        if stage not in _SHARED:
            return (
                f"{stage}/{self.name}/{group}/{batch}",
                f"{self.work}/{stage}/{group}/{batch}.parquet",
            )
        recipe = [self.groups[group], self.stages["clean"]["filter"]]
        if stage != "clean":
            recipe += [self.stages[stage], self._selection(group, batch)]
        rest = f"{digest(recipe)[:12]}/{group}/{batch}"
        return (
            f"{stage}/{self.origin.name}/{rest}",
            f"{self.origin.folder}/work/{stage}/{rest}.parquet",
        )

    def _reading(self, stages: Sequence[str], group: str, batch: str) -> _Reading:
        """Without a filter there is nothing to clean, and the ingested data stands for it."""
        parts, unfiltered = self._parts(group, batch), not self.stages["clean"]["filter"]
        files = {
            stage: [self._place(stage, *part)[1] for part in parts if stage in self.stages]
            for stage in stages
            if not (stage == "clean" and unfiltered)
        }
        shared = "clean" in stages and unfiltered
        tickers = self.groups.get(group, self.tickers)
        batches = dict.fromkeys(batch for _, batch in parts if shared)
        return files, [self.origin.share(batch, tickers) for batch in batches]

    def _stage(self, stage: str, group: str, batch: str) -> Step:
        name, file = self._place(stage, group, batch)
        if stage == "clean":
            settings = {"filter": self.stages[stage]["filter"], "tickers": self.groups[group]}
            reading: _Reading = {}, [self.origin.share(batch, self.groups[group])]
        else:
            settings = self.stages[stage] | {"selection": self._selection(group, batch)}
            reading = self._reading(_READS[stage], group, batch)
        return self._step(name, self.code.settings(stage, **settings), reading, {"out": [file]})

    def _analyses(self) -> Iterator[Step]:
        for name, analysis in self.study.analyses().items():
            settings = self.code.settings(
                "analyse",
                catalog.module_name(self.study.paper, analysis.module),
                module=analysis.module,
                study=self.study.plain("paper", *analysis.uses),
                arguments=analysis.arguments,
            )
            linked = {"links": self.origin.links()} if analysis.stage == "model" else {}
            for group, batch in product(
                [WHOLE] if analysis.split == "none" else self.groups,
                self.batches if analysis.split == "batch" else [WHOLE],
            ):
                files, shares = self._reading(analysis.reads, group, batch)
                if linked and self.origin.actions:
                    files["actions"] = self.origin.actions
                yield self._step(
                    f"{analysis.stage}/{self.name}/{name}/{group}/{batch}",
                    settings
                    | linked
                    | (
                        {"selection": self._selection(group, batch)}
                        if "clean" in analysis.reads
                        else {}
                    ),
                    (files, shares),
                    {"out": [f"{self.work}/{analysis.stage}/{name}/{group}/{batch}"]},
                )

    def _exhibits(self, results: Sequence[str]) -> Step:
        plain = self.study.plain()
        settings = self.code.settings(
            "exhibits",
            catalog.module_name(self.study.paper, "exhibits"),
            name=self.name,
            folder=self.drafts,
            language=self.language,
            study={key: value for key, value in plain.items() if key not in SELECTION_KEYS}
            | {"tickers": self.tickers},
            label=self.origin.dataset.label or self.origin.label(),
        )
        files, shares = self._reading(["clean"] * self.study.DRAWS_TRADES, WHOLE, WHOLE)
        outputs = {
            "values": [f"{self.work}/ledger.parquet"],
            "section": [f"{self.work}/section.json"],
        }
        return self._step(
            f"exhibits/{self.name}",
            settings,
            ({"results": list(results), **files}, shares),
            outputs | self.exhibit_files(self.drafts),
        )

    def _step(
        self,
        name: str,
        settings: Mapping[str, Any],
        reading: _Reading,
        outputs: Mapping[str, Sequence[str]],
    ) -> Step:
        # Nothing is computed before the study's tickers and days are known to be there.
        after = [self.origin.checked]
        return Step(self.origin.results, name, settings, reading[0], outputs, after, reading[1])
