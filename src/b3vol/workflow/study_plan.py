"""One study's steps. Each has only the settings that it depends on, so an edit reruns little."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import product
from typing import Any

from b3vol import papers
from b3vol.errors import InputError
from b3vol.settings.study import SELECTION_KEYS, Study
from b3vol.workflow.batches import WHOLE, batch_span, ticker_groups
from b3vol.workflow.datasets import Origin
from b3vol.workflow.steps import Share, Step

TABLE_FORMATS = ("csv", "md", "tex")
FIGURE_FORMATS = ("png", "pdf")
# What each stage after cleaning reads: its script's name for the files, and their stage.
_READS = {
    "aggregate": {"trades": "clean"},
    "bars": {"days": "clean"},
    "estimate": {"trades": "clean", "prices": "aggregate"},
}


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
        for group, batch in product(self.groups, self.batches):
            yield from (self._stage(stage, group, batch) for stage in self.stages)
        analyses = list(self._analyses())
        yield from analyses
        yield self._exhibits([folder for step in analyses for folder in step.writes])

    def exhibit_files(self, folder: str) -> dict[str, list[str]]:
        tables, figures = self.study.tables(), self.study.figures(self.tickers)
        return {
            "tables": [f"{folder}/tables/{t}.{kind}" for t in tables for kind in TABLE_FORMATS],
            "figures": [f"{folder}/figures/{f}.{kind}" for f in figures for kind in FIGURE_FORMATS],
            "series": [f"{folder}/{name}.csv" for name in self.study.series()],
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

    def _files(self, stage: str, group: str, batch: str) -> list[str]:
        if stage not in self.stages:
            return []
        groups = [group] if group in self.groups else self.groups
        batches = [batch] if batch in self.batches else self.batches
        return [f"{self.work}/{stage}/{g}/{b}.parquet" for g in groups for b in batches]

    def _stage(self, stage: str, group: str, batch: str) -> Step:
        settings, share = self.stages[stage], None
        if stage == "clean":
            share = self.origin.share(batch, self.groups[group])
            settings = settings | {"selection": self._selection(group, batch)}
        return self._step(
            f"{stage}/{self.name}/{group}/{batch}",
            self.code.settings(stage, **settings),
            {name: self._files(s, group, batch) for name, s in _READS.get(stage, {}).items()},
            {"out": self._files(stage, group, batch)},
            share,
        )

    def _analyses(self) -> Iterator[Step]:
        for name, analysis in self.study.analyses().items():
            settings = self.code.settings(
                "analyse",
                papers.module_name(self.study.paper, analysis.module),
                module=analysis.module,
                study=self.study.plain("paper", *analysis.uses),
                arguments=analysis.arguments,
            )
            for group, batch in product(
                [WHOLE] if analysis.split == "none" else self.groups,
                self.batches if analysis.split == "batch" else [WHOLE],
            ):
                yield self._step(
                    f"{analysis.stage}/{self.name}/{name}/{group}/{batch}",
                    settings,
                    {"inputs": [f for s in analysis.reads for f in self._files(s, group, batch)]},
                    {"out": [f"{self.work}/{analysis.stage}/{name}/{group}/{batch}"]},
                )

    def _exhibits(self, results: Sequence[str]) -> Step:
        plain = self.study.plain()
        settings = self.code.settings(
            "exhibits",
            papers.module_name(self.study.paper, "exhibits"),
            name=self.name,
            folder=self.drafts,
            language=self.language,
            study={key: value for key, value in plain.items() if key not in SELECTION_KEYS}
            | {"tickers": self.tickers},
            label=self.origin.dataset.label or self.origin.label(),
        )
        trades = self._files("clean", WHOLE, WHOLE) if self.study.DRAWS_TRADES else []
        outputs = {
            "values": [f"{self.work}/ledger.parquet"],
            "section": [f"{self.work}/section.json"],
        }
        return self._step(
            f"exhibits/{self.name}",
            settings,
            {"results": results, "trades": trades},
            outputs | self.exhibit_files(self.drafts),
        )

    def _step(
        self,
        name: str,
        settings: Mapping[str, Any],
        inputs: Mapping[str, Sequence[str]],
        outputs: Mapping[str, Sequence[str]],
        share: Share | None = None,
    ) -> Step:
        # Nothing is computed before the study's tickers and days are known to be there.
        after = [self.origin.checked]
        return Step(self.origin.results, name, settings, inputs, outputs, after, share)
