"""The only module that uses parts of Snakemake that it does not document.

tests/workflow/test_snakemake_internals.py has a test for each assumption made here, and
pyproject.toml bounds the version. Check both before raising that bound.

Snakemake decides what reruns from files' dates and from its notes in `.snakemake/`. Neither can be
trusted after a failure or a copy, and it has no hook for another judge. So once it has built the
graph, we take out our jobs whose receipts are in order and force the rest. Any other rule is left
to Snakemake.
"""

import io
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

import psutil
from snakemake import cli
from snakemake.exceptions import CliException
from snakemake.utils import available_cpu_count

from b3vol.config.documents import readable_by_snakemake
from b3vol.errors import InputError
from b3vol.workflow.tasks import Task

# Snakemake's words for a run that did not finish, whether a job failed or it was interrupted.
UNFINISHED = "At least one job did not complete successfully."


class Judge(Protocol):
    def owns(self, task_parameter: object) -> bool: ...
    def must_run(self, task: Task, forced: bool) -> bool: ...
    def conclude(self, error: BaseException | None) -> None: ...


class RunningWorkflow:
    """Snakemake's `workflow` object, as far as b3vol needs it."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._tasks: dict[Any, Task] = {}
        self._is_executing = False
        self.main_snakefile = str(workflow.main_snakefile)
        self.is_module = not workflow.modifier.is_main_snakefile()
        self.has_prefix = workflow.modifier.modify_path("results", "output") != "results"
        self.config_files = workflow.config_settings.configfiles
        self.config_overrides = workflow.config_settings.config
        methods = workflow.deployment_settings.deployment_method
        self.uses_conda = any(method.name == "CONDA" for method in methods)

    def wraps(self, workflow: Any) -> bool:
        return workflow is self._workflow

    @property
    def mode(self) -> str:
        """`run`, `dry run`, `touch`, or `describe` for `--dag`, `--report` and the like."""
        if not self._is_executing:
            return "describe"
        if self._workflow.dryrun:
            return "dry run"
        return "touch" if self._workflow.touch else "run"

    @property
    def keeps_going(self) -> bool:
        settings = self._workflow.execution_settings
        return bool(settings and settings.keep_going)

    @property
    def submits_jobs(self) -> bool:
        return not self._workflow.local_exec

    def default_to_all_cores(self) -> None:
        if self._workflow.resource_settings.cores is None:
            self._workflow.resource_settings.cores = available_cpu_count()
            self._workflow.register_resource("_cores", available_cpu_count())

    def defer_to(self, judge: Judge) -> None:
        """Let `judge` decide which of its own jobs run, and tell it when the run has ended."""
        workflow = self._workflow
        if not workflow.is_main_process:
            # On a cluster's node, Snakemake runs the one job that it was sent.
            return
        prepare_dag, execute = workflow._prepare_dag, workflow.execute

        def prepare_dag_with_judge(*arguments: Any, **options: Any) -> None:
            prepare_dag(*arguments, **options)
            workflow.dag.update_needrun = self._with_judge(workflow.dag, judge)

        def execute_and_conclude(*arguments: Any, **options: Any) -> Any:
            self._is_executing = True
            try:
                return execute(*arguments, **options)
            finally:
                judge.conclude(sys.exception())
                self._is_executing = False

        workflow._prepare_dag, workflow.execute = prepare_dag_with_judge, execute_and_conclude

    def finished_tasks(self) -> list[Task]:
        return [task for job, task in self._tasks.items() if self._workflow.dag.finished(job)]

    def failed_tasks(self) -> Iterator[tuple[Task, int]]:
        """Each task that failed for good, with the number of times that it was tried."""
        for failed in getattr(self._workflow.scheduler, "failed", ()):
            for job in failed.jobs if failed.is_group() else [failed]:
                if job in self._tasks:
                    yield self._tasks[job], failed.attempt

    def was_interrupted(self, error: BaseException) -> bool:
        unfinished = str(error) == UNFINISHED and not self._workflow.scheduler.failed
        return unfinished or isinstance(error, KeyboardInterrupt)

    def _with_judge(self, dag: Any, judge: Judge) -> Callable[..., Any]:
        snakemakes_own = dag.update_needrun

        async def update_needrun(**options: Any) -> None:
            waiting = [job for level in dag.toposorted() for job in level if not dag.finished(job)]
            ours = [job for job in waiting if judge.owns(job.rule.params.get("task"))]
            others = set(waiting) - set(ours)
            suppliers = {job: others.intersection(dag.dependencies[job]) for job in ours}
            running = set()
            if any(suppliers.values()):
                # A user's rule makes one of our inputs, and only Snakemake knows if it will run.
                await snakemakes_own(**options)
                running = set(filter(dag.needrun, others))
                for job in waiting:
                    dag.reason(job).clear()
            for job in ours:
                # Not `job.params`, which is from before the judging until the job is about to run.
                task = job.rule.params.task(job.wildcards, job.input, job.output)
                self._tasks[job] = replace(task, log=str(job.log[0]))
                forced = job.rule in dag.forcerules or not dag.forcefiles.isdisjoint(job.output)
                if judge.must_run(self._tasks[job], forced or bool(suppliers[job] & running)):
                    dag.forcefiles.update(job.output)
                elif self.mode != "describe":
                    dag.delete_job(job, recursive=False)
            if ours:
                dag.cleanup()
            await snakemakes_own(**options)

        return update_needrun


def run_snakemake(arguments: Sequence[str], raw: bool, can_fork: bool) -> int:
    """Run Snakemake's command line, with b3vol's defaults for what it and the profiles omit."""
    sys.argv[0] = "b3vol run"
    try:
        with redirect_stderr(io.StringIO()) as printed:
            parser, options = cli.parse_args(list(arguments))
    except SystemExit:
        # A usage error. After a success, all that was printed is the profile's path.
        print(printed.getvalue(), end="", file=sys.stderr)
        raise
    if not (raw or options.verbose or options.printshellcmds or options.logger):
        options.logger = ["b3vol"]
    if options.executor is None:
        deploys = options.software_deployment_method or options.use_conda
        options.executor = "b3vol" if can_fork and not deploys else "local"
        # The limit is meant for a cluster's queue, and its timer delays the end by a second.
        options.max_jobs_per_timespan = None
        if "mem_mb" not in options.resources:
            # A job that is retried with more memory then has fewer others beside it.
            options.resources["mem_mb"] = psutil.virtual_memory().total // 10**6
    try:
        options.configfile = [readable_by_snakemake(Path(f)) for f in options.configfile or []]
        return 0 if cli.args_to_api(options, parser) else 1
    except (CliException, InputError) as error:
        sys.exit(f"b3vol: error: {error}")
