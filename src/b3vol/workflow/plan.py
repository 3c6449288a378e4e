"""Every step that a configuration asks for, from names alone: planning opens no data file."""

import platform
from collections.abc import Iterator, Mapping, Sequence
from importlib import metadata
from typing import Any

from b3vol.config.model import Config
from b3vol.workflow.checksums import digest
from b3vol.workflow.datasets import Origin, origin_of
from b3vol.workflow.fingerprint import Code
from b3vol.workflow.receipts import OWN_FOLDER
from b3vol.workflow.steps import Step
from b3vol.workflow.study_plan import StudyPlan

_LIBRARIES = "b3vol snakemake numpy pandas scipy numba pyarrow statsmodels arch matplotlib"


class Plan:
    def __init__(self, config: Config, code: Code) -> None:
        self.config, self.code = config, code
        self.folder = f"results/{config.name}"
        self.drafts = f"{self.folder}/{OWN_FOLDER}/drafts"
        self.stamp = f"{self.folder}/{OWN_FOLDER}/published"
        self.origins: dict[str, Origin] = {
            name: origin_of(name, config.datasets[name], self.folder, code)
            for name in dict.fromkeys(study.dataset for study in config.studies.values())
        }
        self.studies = {
            name: StudyPlan(name, study, self.origins[study.dataset], self.drafts, config.language)
            for name, study in config.studies.items()
        }
        self.steps = {step.name: step for step in self._working_steps()}
        self.producers = {file: step for step in self.steps.values() for file in step.writes}
        self.steps |= {step.name: step for step in self._publishing_steps()}

    def keep_going(self) -> None:
        """Snakemake's flag skips what `on_bad_data` would, but still fails at the very end."""
        if self.config.on_bad_data == "stop":
            for name in self.origins:
                self.steps[f"check/{name}"].options["carry_on"] = True
            checked = [origin.checked for origin in self.origins.values()]
            self.steps["publish"].options["fail_if_skipped"] = checked

    def _working_steps(self) -> Iterator[Step]:
        batches: list[tuple[Origin, str]] = []
        for origin in self.origins.values():
            studies = [study for study in self.studies.values() if study.origin is origin]
            wanted = sorted({batch for study in studies for batch in study.batches})
            batches += [(origin, batch) for batch in wanted]
            for batch in wanted:
                yield from origin.steps(batch)
            yield self._check(origin, studies, wanted)
        for study in self.studies.values():
            # A shared step comes once from each study, under one name.
            yield from study.steps()
        yield from self._summaries(batches)

    def _check(self, origin: Origin, studies: Sequence[StudyPlan], batches: Sequence[str]) -> Step:
        return Step(
            self.folder,
            f"check/{origin.name}",
            self.code.settings("check", studies={study.name: study.needs() for study in studies}),
            {"indexes": [origin.ingested(batch)["index"] for batch in batches]},
            {"out": [origin.checked]},
            options={"carry_on": self.config.on_bad_data == "skip"},
        )

    def _summaries(self, batches: Sequence[tuple[Origin, str]]) -> Iterator[Step]:
        def ingested(kind: str) -> list[str]:
            return [origin.ingested(batch)[kind] for origin, batch in batches]

        def of_studies(file: str) -> list[str]:
            return [f"{study.work}/{file}" for study in self.studies.values()]

        def drafts(**files: str) -> dict[str, list[str]]:
            return {name: [f"{self.drafts}/{file}"] for name, file in files.items()}

        skipped = [origin.checked for origin in self.origins.values()]
        glance = {"volatility": [f"{self.folder}/{OWN_FOLDER}/volatility.json"]}
        actions = {f"actions_{name}": o.actions for name, o in self.origins.items() if o.actions}
        yield self._step(
            "quality",
            {"counts": ingested("counts"), "days": ingested("days"), "skipped": skipped} | actions,
            drafts(rows="rows.csv", table="quality.csv", flags="quality_days.csv") | glance,
            own=[n for n, o in self.origins.items() if o.dataset.files or o.dataset.fetch],
            links={name: origin.links() for name, origin in self.origins.items()},
        )
        yield self._step(
            "ledger", {"values": of_studies("ledger.parquet")}, drafts(out="ledger.csv")
        )
        yield self._step(
            "report",
            drafts(quality="quality.csv", flags="quality_days.csv")
            | {"sections": of_studies("section.json"), "skipped": skipped}
            | {"checksums": ingested("checksums"), **glance},
            drafts(out="report.html", claims="claims.csv"),
            config=self.config.plain(),
            versions=_versions(),
        )

    def _step(
        self,
        script: str,
        inputs: Mapping[str, Sequence[str]],
        outputs: Mapping[str, Sequence[str]],
        **settings: Any,
    ) -> Step:
        return Step(self.folder, script, self.code.settings(script, **settings), inputs, outputs)

    def _publishing_steps(self) -> Iterator[Step]:
        """One for the whole run, and one for each part that can be asked for by name."""
        working = list(self.steps.values())
        yield self._publish("publish", working, [self.stamp])
        for step in working:
            drafts = [file for file in step.writes if file.startswith(f"{self.drafts}/")]
            if drafts:
                files = [self.folder + file.removeprefix(self.drafts) for file in drafts]
                # The ledger and the report speak for every study's tables.
                after = [self.stamp] * (step.name in ("ledger", "report"))
                yield self._publish(f"publish/{step.name}", self._ancestry(step), files, after)

    def _publish(
        self, name: str, steps: Sequence[Step], files: Sequence[str], after: Sequence[str] = ()
    ) -> Step:
        return Step(
            self.folder,
            name,
            {
                "folder": self.folder,
                "whole": name == "publish",
                "tasks": digest([step.task for step in steps]),
            },
            {"receipts": [step.receipt for step in steps]},
            {"out": files},
            [*(step.writes[0] for step in steps), *after],
            publishes=True,
        )

    def _ancestry(self, step: Step) -> list[Step]:
        found, pending = {step: None}, [step]
        while pending:
            step = pending.pop()
            for file in (*step.reads, *step.after):
                if (producer := self.producers.get(file)) and producer not in found:
                    found[producer] = None
                    pending.append(producer)
        return list(found)


def _versions() -> dict[str, str]:
    def version(library: str) -> str:
        try:
            return metadata.version(library)
        except metadata.PackageNotFoundError:
            return "-"

    return {"Python": platform.python_version(), **{n: version(n) for n in _LIBRARIES.split()}}
