"""The plan inside a Snakemake process, which is shown the stale jobs alone and made to run them.

Marking current inputs `ancient` would be simpler, but Snakemake then skips every check below a
rerun, and leaves stale results.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import IOFile

from b3vol.errors import InputError
from b3vol.workflow import launch
from b3vol.workflow.account import Account
from b3vol.workflow.checksums import Checksums, read_json
from b3vol.workflow.freshness import Freshness
from b3vol.workflow.listing import listing_objection
from b3vol.workflow.priorities import priorities
from b3vol.workflow.publishing import ResultsFolder, checksum_memory
from b3vol.workflow.steps import Step


class Session:
    def __init__(self, workflow: Any, root: Path, config: Mapping[str, Any]) -> None:
        self.workflow, self._in_module = workflow, not workflow.modifier.is_main_snakefile()
        self.plan = launch.make_plan(workflow, root, config)
        self.producers = {f: step for step in self.plan.steps.values() for f in step.writes}
        self.checksums = Checksums(checksum_memory(self.plan.folder))
        self.results = ResultsFolder(self.plan.folder, self.checksums)
        self.freshness = Freshness(self.producers, self.checksums, self._objection)
        self._priorities = priorities(self.plan)
        launch.prepare(workflow, root)

    def inputs(self, name: str) -> Callable[[Any], list[str]]:
        """The input function of the step whose name is this, with the wildcards filled in."""

        def files(wildcards: Any) -> list[str]:
            try:
                return self._inputs(self.plan.steps[name.format_map(dict(wildcards))])
            except InputError as error:
                launch.stop(str(error))

        return files

    def priority(self, name: str) -> Callable[[Any], float]:
        return lambda wildcards: self._priorities[name.format_map(dict(wildcards))]

    def arguments(self, wildcards: Any, output: Any) -> list[str]:
        return self.producers[str(output[0])].arguments()

    def _inputs(self, step: Step) -> list[str]:
        names = [*step.reads, *step.after]
        if not self.workflow.is_main_process:
            return list(filter(launch.is_plain_input, names))
        self._account.planned.add(step)
        if self.freshness.reason(step):
            self.workflow.dag.forcefiles.update(step.writes)
            if self._runs_jobs:
                launch.preload(self.workflow, step.name.partition("/")[0])
        else:
            self._silence_triggers(step)
            if not self._needs_whole_graph:
                return []
        return [
            name
            for name in names
            if self.freshness.will_be_remade(name)
            or (
                (self._needs_whole_graph or name not in self.producers)
                and launch.is_plain_input(name)
            )
        ]

    def _silence_triggers(self, step: Step) -> None:
        """Snakemake would take a list of inputs that differs from last time for a change."""
        if not self._in_module:
            self.workflow.dag_settings.rerun_triggers = frozenset()
        elif self.workflow.executor_plugin:
            # The other workflow's own rules need their triggers.
            for file in step.writes:
                self.workflow.persistence.cleanup_metadata(IOFile(file))

    @cached_property
    def _needs_whole_graph(self) -> bool:
        """To draw or report it, or to redo jobs that are current."""
        asked = self.workflow.dag_settings
        return bool(asked.forcerun or asked.forceall or not self.workflow.executor_plugin)

    @cached_property
    def _account(self) -> Account:
        """Made when the first job is planned: only then is it known what Snakemake was asked."""
        settings = self.workflow.execution_settings
        if settings and settings.keep_going:
            self.plan.keep_going()
        if self._runs_jobs:
            launch.begin(self.workflow, self.plan)
        reasons = self.freshness.reasons
        return Account(self.plan, self.results, reasons, self._runs_jobs, self.workflow.dryrun)

    @property
    def _runs_jobs(self) -> bool:
        workflow = self.workflow
        return bool(workflow.executor_plugin) and not (workflow.dryrun or workflow.touch)

    def _objection(self, step: Step) -> str:
        stage = step.name.partition("/")[0]
        if stage == "fetch":
            return listing_objection(step, self.checksums.of, ask=self._runs_jobs)
        refuses_skips = step.options.get("fail_if_skipped", [])
        if stage == "check" and not step.options["carry_on"]:
            refuses_skips = step.writes
        if any(read_json(file).get("skipped") for file in refuses_skips):
            return "data was skipped"
        if step.name == "publish":
            in_place = self.results.is_published(step.inputs["receipts"])
            return "" if in_place and Path(self.plan.stamp).exists() else "not in place"
        if stage == "publish" and self.results.outdated(map(self.results.draft, step.writes)):
            return "not in place"
        return ""
