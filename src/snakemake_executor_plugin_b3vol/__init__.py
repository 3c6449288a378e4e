"""`--executor b3vol`: local jobs as forks of a process that has the libraries loaded.

Importing the libraries takes longer than most of b3vol's jobs do. A job that does not ask for this,
with the resource `b3vol_start="fork"`, goes to Snakemake's own local executor.

Snakemake imports its plugins at every start, and a checkout's rules choose their own copy of b3vol
later. So this package does not import b3vol.
"""

import shutil
import threading
from multiprocessing import connection, get_context
from pathlib import Path
from typing import Any

from snakemake_interface_executor_plugins.executors.base import AbstractExecutor, SubmittedJobInfo
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry
from snakemake_interface_executor_plugins.settings import CommonSettings

from snakemake_executor_plugin_b3vol.fork_server import run_forked, start_fork_server

common_settings = CommonSettings(
    non_local_exec=False,
    implies_no_shared_fs=False,
    job_deploy_sources=False,
    pass_envvar_declarations_to_cmd=True,
    auto_deploy_default_storage_provider=False,
)


class Executor(AbstractExecutor):
    def __init__(self, workflow: Any, logger: Any) -> None:
        super().__init__(workflow, logger)
        self._local = ExecutorPluginRegistry().get_plugin("local").executor(workflow, logger)
        # Each fork imports the main script again, which is quick only if Snakemake is loaded.
        self._can_fork = start_fork_server("snakemake.cli")
        self._processes: set[Any] = set()
        self._is_cancelled = False
        # `multiprocessing` can lose an exit code if threads start and join processes at once.
        self._lock = threading.Lock()

    def run_job(self, job: Any) -> None:
        if not (self._can_fork and job.resources.get("b3vol_start") == "fork" and job.threads == 1):
            self._local.run_job(job)
            return
        job.register()
        runner, task = map(job.format_wildcards, ("{params.runner}", "{params.task.json}"))
        arguments = runner, task, str(job.log[0]), job.resources.get("tmpdir")
        submitted = SubmittedJobInfo(job)
        self.report_job_submission(submitted)
        threading.Thread(target=self._run, args=(submitted, arguments), daemon=True).start()

    def _run(self, submitted: Any, arguments: tuple[Any, ...]) -> None:
        process = get_context("forkserver").Process(target=run_forked, args=arguments)
        try:
            for path in map(Path, [*submitted.job.output, *submitted.job.log]):
                _make_way(path)
            with self._lock:
                process.start()
                self._processes.add(process)
        except (OSError, EOFError) as error:
            self.report_job_error(submitted, msg=str(error))
            return
        connection.wait([process.sentinel])
        with self._lock:
            process.join()
            self._processes.remove(process)
        if self._is_cancelled:
            return
        if process.exitcode:
            self.report_job_error(submitted)
        else:
            self.report_job_success(submitted)

    def shutdown(self) -> None:
        self._local.shutdown()

    def cancel(self) -> None:
        self._is_cancelled = True
        with self._lock:
            for process in self._processes:
                process.kill()
        self._local.cancel()

    def handle_job_success(self, job: Any) -> None:
        pass

    def handle_job_error(self, job: Any) -> None:
        pass


def _make_way(path: Path) -> None:
    """Remove an earlier output and make its folder, as Snakemake does before a job."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
    path.parent.mkdir(parents=True, exist_ok=True)
