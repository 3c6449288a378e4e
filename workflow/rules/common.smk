import re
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

from b3vol.workflow.annotate import report_entry
from b3vol.workflow.session import Session

ROOT = workflow_root()
session = Session(workflow, ROOT, config)
plan = session.plan
RESULTS, DRAFTS = plan.folder, plan.drafts
ENVIRONMENT = str(ROOT / "envs" / "b3vol.yaml")
# Above every other priority: nearly all jobs wait for these.
RETRIEVING = 100


wildcard_constraints:
    dataset=r"[\w.-]+",
    study=r"[\w.-]+",
    analysis=r"\w+",
    recipe=r"[0-9a-f]+",
    tickers=r"[\w-]+",
    batch=r"[\w-]+",


def command(script):
    paths = "PYTHONSAFEPATH=1 PYTHONPATH=$B3VOL_PATH"
    return f"{paths} python -m scripts.{script} {{params.job:q}} 2> {{log:q}}"


def memory(megabytes):
    """Three times as much at each retry."""
    return lambda wildcards, attempt: megabytes * 3 ** (attempt - 1)


def exhibits_rule(name):
    """A study's name may hold characters that a rule's may not."""
    escaped = re.sub(r"[^A-Za-z0-9_]", lambda match: f"_{ord(match[0]):x}_", name)
    return f"exhibits_{escaped}"


def summary_file(file, caption):
    text = str(ROOT / "workflow" / "report" / f"{caption}.rst")
    return report(file, caption=text, category="Summary", labels={"table": caption})


def drafted_exhibits(study):
    """Captions are written out only when Snakemake's own report is asked for."""

    def annotated(file):
        entry = report_entry(study.study, study.name, file, plan.config.language)
        return report(file, **entry) if entry else file

    files = study.exhibit_files(study.drafts)
    if not any(word.startswith("--report") for word in sys.argv):
        return files
    return {kind: [annotated(file) for file in names] for kind, names in files.items()}


def published_parts():
    """Each rule's step and files. They are `update`d, so that a failure leaves the earlier ones."""

    def summary(**files):
        return {name: update(f"{RESULTS}/{file}") for name, file in files.items()}

    parts = {
        "quality": ("quality", summary(rows="rows.csv", table="quality.csv", flags="quality_days.csv")),
        "ledger": ("ledger", summary(table="ledger.csv")),
        "report_page": ("report", summary(page="report.html", claims="claims.csv")),
    }
    for name, study in plan.studies.items():
        files = study.exhibit_files(f"{RESULTS}/{name}").items()
        parts[exhibits_rule(name)] = f"exhibits/{name}", {k: list(map(update, f)) for k, f in files}
    return parts
