import json
from pathlib import Path

from b3vol.config import catalog
from b3vol.report.language import Language
from b3vol.report.ledger import score
from b3vol.report.section import section
from b3vol.report.writing import write_exhibits
from b3vol.stages.frames import Results, read_frames
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = catalog.load(paper, "settings").Settings(**job.settings["study"])
    results = Results(read_frames(job.files["results"]), job.files)
    exhibits = catalog.load(paper, "exhibits").build(results, study, job.settings["label"])
    name, folder = job.settings["name"], Path(job.settings["folder"])
    say = Language(job.settings["language"], type(study))
    say.words = exhibits.words
    say.edge_minutes = getattr(study, "edge_minutes", say.edge_minutes)
    pictures = write_exhibits(exhibits, folder, say)
    rows = score(name, paper, exhibits.published, exhibits.values, exhibits.source)
    rows.to_parquet(job.file("values"), index=False)
    job.file("section").write_text(json.dumps(section(name, study, exhibits, rows, pictures, say)))
    for problem in exhibits.problems():
        job.warn("problems with the data and the fits", f"{name}: {problem}")
    for text in sorted(say.untranslated):
        job.warn("no translation", text)


if __name__ == "__main__":
    run(main)
