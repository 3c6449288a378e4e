import re
import sys
import time
from pathlib import Path

from snakemake.utils import min_version

min_version("9.10")

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
if (ROOT / "src").is_dir():
    # A checkout runs its own code, whatever is installed.
    sys.path.insert(0, str(ROOT / "src"))

from b3vol.workflow.annotate import report_entry
from b3vol.workflow.launch import lock_results, make_plan, prepare_jobs, show_errors

# Not `configfile:`, which would merge the user's datasets and studies into the demo's.
plan = make_plan(ROOT, workflow.config_settings.configfiles, workflow.config_settings.config)
config.clear()
config.update(plan.config.plain())
prepare_jobs(ROOT)

STARTED = time.time()
RESULTS = plan.folder
ENVIRONMENT = str(ROOT / "envs" / "b3vol.yaml")


onstart:
    lock_results(plan)


onerror:
    show_errors(plan, STARTED)


wildcard_constraints:
    dataset=r"[\w.-]+",
    study=r"[\w.-]+",
    analysis=r"\w+",
    tickers=r"[\w-]+",
    batch=r"[\w-]+",
    lot=r"\d+",


def study(wildcards):
    return plan.studies[wildcards.study]


def exhibits_rule(name):
    """A study's name may hold characters that a rule's may not."""
    escaped = re.sub(r"[^A-Za-z0-9_]", lambda match: f"_{ord(match[0]):x}_", name)
    return f"exhibits_{escaped}"


def summary_file(file, caption):
    text = str(ROOT / "workflow" / "report" / f"{caption}.rst")
    return report(file, caption=text, category="Summary", labels={"table": caption})


def exhibit_files(study_plan):
    """Captions are written out only when Snakemake's own report is asked for."""

    def annotated(file):
        entry = report_entry(study_plan.study.paper, study_plan.name, file, plan.config.language)
        return report(file, **entry) if entry else file

    files = study_plan.exhibit_files()
    if not any(word.startswith("--report") for word in sys.argv):
        return files
    return {kind: [annotated(file) for file in names] for kind, names in files.items()}
