"""The jobs that a configuration asks for: their files, and the settings that each depends on.

A job's settings go to Snakemake as one JSON parameter with a hash of its code, so a change to
either reruns it and nothing else does.
"""

import json
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from b3vol import papers
from b3vol.data.register import public_files
from b3vol.errors import InputError
from b3vol.settings.config import Config
from b3vol.settings.study import SELECTION_KEYS, Study
from b3vol.workflow.batches import WHOLE, batch_span, ticker_groups
from b3vol.workflow.datasets import Fetched, Origin, Simulated, origin_of
from b3vol.workflow.fingerprint import code_hash, digest
from b3vol.workflow.lots import plan_lots

_SUMMARIES = (
    "report.html",
    "claims.csv",
    "ledger.csv",
    "quality.csv",
    "quality_days.csv",
    "rows.csv",
)
TABLE_FORMATS = ("csv", "md", "tex")
FIGURE_FORMATS = ("png", "pdf")


class Plan:
    def __init__(self, config: Config, scripts: Path) -> None:
        self.config, self.scripts = config, scripts
        self.folder = f"results/{config.name}"
        self._lots: dict[tuple[str, str], list[list[str]]] = {}
        self.origins: dict[str, Origin] = {
            name: origin_of(name, config.datasets[name], f"{self.folder}/data/{name}")
            for name in dict.fromkeys(study.dataset for study in config.studies.values())
        }
        self.studies = {
            name: StudyPlan(self, name, study) for name, study in config.studies.items()
        }

    def job(self, script: str, *modules: str, **settings: Any) -> str:
        code = code_hash(self.scripts / f"{script}.py", *modules)
        return json.dumps({"code": code, **settings}, separators=(",", ":"))

    def retrieve(self, file: str) -> str:
        # No code hash: a new release must not discard a download that cannot be repeated.
        return json.dumps({"file": file, "sha256": public_files()[file].sha256})

    def simulate(self, dataset: str, ticker_slug: str, batch: str) -> str:
        origin = self.origins[dataset]
        assert isinstance(origin, Simulated)
        return self.job("simulate", ticker=origin.ticker(ticker_slug), **origin.market(batch))

    def fetch(self, dataset: str, ticker_slug: str, batch: str) -> str:
        origin = self.origins[dataset]
        assert isinstance(origin, Fetched)
        ticker = origin.ticker(ticker_slug)
        return self.job("fetch", ticker=ticker, **origin.request(ticker, batch))

    def lots(self, dataset: str, batch: str) -> list[list[str]]:
        if (dataset, batch) not in self._lots:
            origin = self.origins[dataset]
            self._lots[dataset, batch] = plan_lots(
                Path(origin.folder, "ingested", batch),
                origin.dataset.tickers,
                partial(self._fingerprint, origin, batch),
            )
        return self._lots[dataset, batch]

    def _fingerprint(self, origin: Origin, batch: str, tickers: list[str]) -> str:
        code = [self.job(script) for script in origin.makers]
        return digest([origin.identity(batch, tickers), origin.reader, code])

    def files(self, dataset: str, batch: str, lot: str) -> list[str]:
        return self.origins[dataset].inputs(batch, self.lots(dataset, batch)[int(lot) - 1])

    def raw(self, dataset: str, batch: str, lot: str) -> list[str]:
        """Snakemake would take braces for wildcards; the fingerprint watches such files instead."""
        return [file for file in self.files(dataset, batch, lot) if not {"{", "}"} & set(file)]

    def ingest(self, dataset: str, batch: str, lot: str) -> str:
        origin = self.origins[dataset]
        *earlier, tickers = self.lots(dataset, batch)[: int(lot)]
        return self.job(
            "ingest",
            reader=origin.reader,
            checksums=not isinstance(origin, Simulated),
            tickers=tickers,
            other_tickers=[ticker for others in earlier for ticker in others],
            known_tickers=origin.known_tickers(batch, tickers),
            span=[day.isoformat() for day in batch_span(batch)],
            fingerprint=self._fingerprint(origin, batch, tickers),
        )

    def counts(self) -> list[str]:
        files = (file for study in self.studies.values() for file in study.counts())
        return list(dict.fromkeys(files))

    def checksums(self) -> list[str]:
        return [file.removesuffix("counts.parquet") + "sha256" for file in self.counts()]

    def quality(self) -> str:
        calendars = {name: origin.dataset.calendar for name, origin in self.origins.items()}
        return self.job("quality", calendars=calendars)

    def targets(self) -> list[str]:
        exhibits = (
            f for s in self.studies.values() for fs in s.exhibit_files().values() for f in fs
        )
        return [*(f"{self.folder}/{name}" for name in _SUMMARIES), *exhibits]


class StudyPlan:
    def __init__(self, plan: Plan, name: str, study: Study) -> None:
        self.plan, self.name, self.study = plan, name, study
        self.origin = plan.origins[study.dataset]
        self.work = f"{plan.folder}/{name}/work"
        self.stages, self.analyses = study.stages(), study.analyses()
        self.tickers = study.tickers or self.origin.dataset.tickers
        self.groups = ticker_groups(self.tickers, self.origin.dataset.tickers_per_job)
        self.batches = [batch for batch in self.origin.batches if self._overlaps(batch)]
        if not self.batches:
            raise InputError(
                f"studies.{name}: dataset {study.dataset} has no file for the days asked; "
                f"it covers {', '.join(self.origin.batches) or 'no weekday'}"
            )

    def _overlaps(self, batch: str) -> bool:
        first, last = batch_span(batch)
        if self.study.days:
            return any(first <= day <= last for day in self.study.days)
        return (self.study.start or date.min) <= last and first <= (self.study.end or date.max)

    def selection(self, group: str, batch: str) -> dict[str, Any]:
        """Only what cuts into this batch, so that a day added elsewhere leaves it alone."""
        first, last = batch_span(batch)
        start, end = self.study.start, self.study.end
        return {
            "tickers": self.groups.get(group, self.tickers),
            "start": start.isoformat() if start and start > first else None,
            "end": end.isoformat() if end and end < last else None,
            "days": sorted(day.isoformat() for day in self.study.days if first <= day <= last),
        }

    def counts(self) -> list[str]:
        files = (file for batch in self.batches for file in self.ingested(WHOLE, batch))
        return [file.removesuffix("parquet") + "counts.parquet" for file in files]

    def ingested(self, group: str, batch: str) -> list[str]:
        tickers = set(self.groups.get(group, self.tickers))
        return [
            f"{self.origin.folder}/ingested/{batch}/{number}.parquet"
            for number, lot in enumerate(self.plan.lots(self.study.dataset, batch), 1)
            if not lot or tickers.intersection(lot)
        ]

    def first_stage(self, stage: str, group: str, batch: str) -> str:
        """Settings of a stage that picks the study's tickers and days from the ingested data."""
        return self.plan.job(stage, selection=self.selection(group, batch), **self.stages[stage])

    def stage(self, stage: str) -> str:
        return self.plan.job(stage, **self.stages[stage])

    def stage_files(self, stage: str, group: str, batch: str) -> list[str]:
        if stage not in self.stages:
            return []
        groups = [group] if group in self.groups else self.groups
        batches = [batch] if batch in self.batches else self.batches
        return [f"{self.work}/{stage}/{g}/{b}.parquet" for g in groups for b in batches]

    def analysis_inputs(self, name: str, group: str, batch: str) -> list[str]:
        stages = self.analyses[name].reads
        return [file for stage in stages for file in self.stage_files(stage, group, batch)]

    def analysis(self, name: str) -> str:
        analysis, paper = self.analyses[name], self.study.paper
        return self.plan.job(
            "analyse",
            papers.module_name(paper, analysis.module),
            module=analysis.module,
            study=self.study.plain("paper", *analysis.uses),
            arguments=analysis.arguments,
        )

    def analysis_folders(self) -> list[str]:
        return [
            f"{self.work}/{analysis.stage}/{name}/{group}/{batch}"
            for name, analysis in self.analyses.items()
            for group in ([WHOLE] if analysis.split == "none" else self.groups)
            for batch in (self.batches if analysis.split == "batch" else [WHOLE])
        ]

    def figure_data(self) -> list[str]:
        return self.stage_files("clean", WHOLE, WHOLE) if self.study.DRAWS_TRADES else []

    def exhibit_files(self) -> dict[str, list[str]]:
        base, study = f"{self.plan.folder}/{self.name}", self.study
        figures = study.figures(self.tickers)
        return {
            "tables": [
                f"{base}/tables/{t}.{kind}" for t in study.tables() for kind in TABLE_FORMATS
            ],
            "figures": [f"{base}/figures/{f}.{kind}" for f in figures for kind in FIGURE_FORMATS],
            "series": [f"{base}/{name}.csv" for name in study.series()],
        }

    def exhibits(self) -> str:
        settings = self.study.plain()
        return self.plan.job(
            "exhibits",
            papers.module_name(self.study.paper, "exhibits"),
            name=self.name,
            language=self.plan.config.language,
            selection=self.selection(WHOLE, WHOLE),
            study={key: value for key, value in settings.items() if key not in SELECTION_KEYS}
            | {"tickers": self.tickers},
            label=self.origin.dataset.label or self.origin.label(),
        )
