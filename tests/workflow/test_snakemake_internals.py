"""One test for each thing that `snakemake_internals.py` assumes of Snakemake.

They use toy rules and a toy judge, so that a failure after an upgrade names the assumption.
"""

import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from snakemake import cli
from support import ROOT

from b3vol.workflow import snakemake_internals
from b3vol.workflow.tasks import Task

RULES = """
import toy
toy.judge.attach(workflow)
rule second:
    input: "first.txt"
    output: "second.txt"
    params: task=toy.judge.task
    log: "results/t/logs/second.log"
    shell: "echo second >> ran; test ! -e broken; touch {output}"
rule first:
    output: "first.txt"
    params: task=toy.judge.task
    log: "results/t/logs/first.log"
    conda: "unused.yaml"
    shell: "echo first >> ran; echo {params.task.settings[asked]} > {output}"
"""
MODULE = """
module inner:
    snakefile: "inner.smk"
    prefix: "elsewhere"
use rule * from inner
"""


class ToyJudge:
    def __init__(self):
        self.stale, self.asked = set(), {}

    def attach(self, workflow):
        self.host = snakemake_internals.RunningWorkflow(workflow)
        self.host.default_to_all_cores()
        self.host.defer_to(self)

    def task(self, wildcards, input, output):
        return Task("toy", {"asked": len(self.asked)}, {}, {"out": list(output)}, [], "", {})

    def owns(self, task_parameter):
        return task_parameter == self.task

    def must_run(self, task, forced):
        self.asked[task.name], self.mode = forced, self.host.mode
        return forced or task.name in self.stale

    def conclude(self, error):
        self.error, self.folder = error, Path.cwd()
        self.finished = {task.name for task in self.host.finished_tasks()}
        self.failed = {task.name: tries for task, tries in self.host.failed_tasks()}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the toy rules, whose outputs exist, and gives the judge and the rules that ran."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("unused.yaml").write_text("dependencies: []")
    monkeypatch.setattr("sys.argv", ["pytest"])
    for name, text in {"toy.py": "", "Snakefile": RULES, "first.txt": "", "second.txt": ""}.items():
        Path(name).write_text(text)

    def run(*arguments, stale=()):
        import toy

        toy.judge = judge = ToyJudge()
        judge.stale = set(stale)
        Path("ran").write_text("")
        judge.code = snakemake_internals.run_snakemake(arguments, raw=True, can_fork=False)
        judge.ran = Path("ran").read_text().split()
        return judge

    return run


def test_the_installed_version_is_within_a_bound_that_has_an_upper_end():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (bound,) = (need.specifier for need in map(Requirement, needs) if need.name == "snakemake")
    assert metadata.version("snakemake") in bound and "<" in {part.operator for part in bound}


def test_the_judge_is_asked_about_every_job_and_about_producers_first(run):
    assert list(run().asked) == ["first", "second"]


def test_a_job_taken_out_of_the_graph_does_not_run_though_its_input_is_newer(run):
    Path("first.txt").write_text("newer")
    assert run().ran == []


def test_a_job_whose_outputs_are_forced_runs_and_its_producer_does_not(run):
    assert run(stale=["second"]).ran == ["second"]


def test_a_jobs_params_are_made_afresh_after_the_judging(run):
    run(stale=["first", "second"])
    assert Path("first.txt").read_text() == "2\n"


def test_a_job_that_no_target_needs_any_more_is_dropped(run):
    assert run(stale=["first"]).ran == []


@pytest.mark.parametrize("what", ["first", "first.txt"])
def test_the_graph_tells_which_rules_and_files_the_user_forces(run, what):
    assert run("--forcerun", what).asked == {"first": True, "second": False}


@pytest.mark.parametrize(
    ("flag", "mode"),
    [("--nolock", "run"), ("--dry-run", "dry run"), ("--touch", "touch"), ("--dag", "describe")],
)
def test_the_workflow_tells_what_it_was_asked_to_do(run, flag, mode):
    assert run(flag).mode == mode


def test_the_end_of_a_run_tells_which_jobs_finished_and_how_often_others_were_tried(run, tmp_path):
    Path("broken").touch()
    judge = run("--retries", "1", stale=["first", "second"])
    assert (judge.code, judge.finished, judge.failed) == (1, {"first"}, {"second": 2})
    assert judge.folder == tmp_path and not judge.host.was_interrupted(judge.error)


def test_an_unfinished_run_ends_with_the_words_that_we_know(run):
    Path("broken").touch()
    assert str(run(stale=["second"]).error) == snakemake_internals.UNFINISHED


def test_the_workflow_tells_its_flags_and_its_configuration(run, tmp_path):
    Path("my.yaml").write_text("a: 1")
    host = run("--keep-going", "--configfile", "my.yaml", "--config", "seed=2").host
    assert [Path(file).name for file in host.config_files] == ["my.yaml"]
    assert host.config_overrides == {"seed": 2} and host.keeps_going
    assert Path(host.main_snakefile) == tmp_path / "Snakefile"
    assert not (host.is_module or host.has_prefix or host.uses_conda or host.submits_jobs)
    assert run("--sdm", "conda", "--list-rules").host.uses_conda


def test_the_workflow_tells_that_it_is_a_module_with_a_prefix(run):
    Path("inner.smk").write_text(RULES)
    Path("Snakefile").write_text(MODULE)
    host = run("--list-rules").host
    assert host.is_module and host.has_prefix


def test_the_command_line_leaves_these_options_unset_for_us_to_fill():
    _, options = cli.parse_args(["--workflow-profile", "none"])
    assert options.executor is None and not options.logger and "mem_mb" not in options.resources
    assert options.max_jobs_per_timespan and not options.software_deployment_method
