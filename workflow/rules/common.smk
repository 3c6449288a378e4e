# What all the rules share. inputs.smk has their input functions, and template.smk the lines
# that every rule inherits.
#
# `plan` is the configuration, split into jobs. The wildcards are:
#   {dataset}, {study}  names from the configuration
#   {batch}             a month, a year, or "all"
#   {ticker}, {tickers} one ticker, and a group of them (usually of one) or "all"
#   {analysis}          one of the study's `analyses()`
#   {recipe}            a hash of the settings, so that studies that ask alike share a file
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

CHECKOUT = Path(str(workflow.current_basedir)).resolve().parents[1]
if (CHECKOUT / "src" / "b3vol").is_dir():
    # A checkout runs its own code, whatever is installed.
    sys.path.insert(0, str(CHECKOUT / "src"))

try:
    from b3vol.workflow.bundle import workflow_root
except ModuleNotFoundError:
    sys.exit("b3vol: error: these rules need the b3vol package; install it beside Snakemake")

from b3vol.data.acquisition.register import public_files
from b3vol.workflow.captions import with_captions
from b3vol.workflow.datasets import damaged_files
from b3vol.workflow.session import declarable, open_session, refuse

session = open_session(workflow, config)
plan = session.plan
# `task(script, settings)` has a rule run scripts/<script>.py. The settings are a dictionary, or a
# function of the wildcards that gives one; the job runs again when they change.
task = session.task

RESULTS = plan.folder
# Tables, figures and the report are written here first, until `publish` puts them in place.
DRAFTS = session.results.drafts
# Downloads, which all the configurations in a folder share.
RESOURCES = "resources"

ENVIRONMENT = str(workflow_root() / "envs" / "b3vol.yaml")
RUN_SCRIPT = "printf %s {params.task.json:q} | {params.python:q} -P {params.runner:q} {log:q} 2> {log:q}"
RUNNER = {"python": session.python, "runner": str(workflow_root() / "scripts" / "run.py")}


def memory(megabytes):
    """Three times as much at each retry."""
    return lambda wildcards, attempt: megabytes * 3 ** (attempt - 1)


# Under `b3vol run`, such a job is a fork of a process that has the libraries loaded.
HEAVY = {"mem_mb": memory(1000), "b3vol_start": "fork"}
LIGHT = {"mem_mb": memory(200)}


def log(job, folder=RESULTS):
    """A job's log. Its receipt takes the same name."""
    return f"{folder}/logs/{job}.log"


def work(stage):
    """A study's own file for one group of tickers and one batch."""
    return f"{RESULTS}/{{study}}/work/{stage}/{{tickers}}/{{batch}}.parquet"


def shared_work(stage):
    """The same for a file that studies share."""
    return f"{RESULTS}/data/{{dataset}}/work/{stage}/{{recipe}}/{{tickers}}/{{batch}}.parquet"


def summary_table(name):
    """A draft that `snakemake --report` shows, with the caption in workflow/report/."""
    caption = str(workflow_root() / "workflow" / "report" / f"{name}.rst")
    return report(f"{DRAFTS}/{name}.csv", caption=caption, category="Summary", labels={"table": name})


def repair_settings(wildcards):
    """The job retrieves its own days, which spares a job for each."""
    days = damaged_files(wildcards.period)
    return {"days": [[day.file, retrieved(day.file), day.sha256] for day in days]}


def ingest_settings(wildcards):
    return plan.datasets[wildcards.dataset].ingest_settings(wildcards.batch, raw_files(wildcards))


def stage_settings(stage):
    """The settings that the study's `stages()` gives this stage, with the job's tickers and days."""
    return lambda wildcards: plan.study(wildcards).stage_settings(stage, wildcards)


def analysis_settings(wildcards):
    return plan.study(wildcards).analysis_settings(wildcards)
