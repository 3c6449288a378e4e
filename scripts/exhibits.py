import json
from pathlib import Path

from b3vol.config import catalog
from b3vol.report.language import Language
from b3vol.report.ledger import score
from b3vol.report.section import section
from b3vol.report.writing import write_exhibits
from b3vol.stages.frames import Results, read_frames
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = catalog.load(paper, "settings").Settings(**job.settings["study"])
    results = Results(read_frames(job.inputs["results"]), {"clean": job.inputs["trades"]})
    exhibits = catalog.load(paper, "exhibits").build(results, study, job.settings["label"])
    name, folder = job.settings["name"], Path(job.settings["folder"])
    say = Language(job.settings["language"], type(study))
    say.words = exhibits.words
    say.edge_minutes = getattr(study, "edge_minutes", say.edge_minutes)
    pictures = write_exhibits(exhibits, folder, say)
    rows = score(name, paper, exhibits.published, exhibits.values, exhibits.source)
    rows.to_parquet(job.output("values"), index=False)
    job.output("section").write_text(
        json.dumps(section(name, study, exhibits, rows, pictures, say))
    )
    for problem in exhibits.problems():
        job.warnings.add(name, problem, kind="problems with the data and the fits")
    for text in sorted(say.untranslated):
        job.warnings.add("", text, kind="no translation")
