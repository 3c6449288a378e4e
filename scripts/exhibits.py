from pathlib import Path

from b3vol.config import catalog
from b3vol.report.writing import write_study
from b3vol.stages.frames import Results, read_frames
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = catalog.load(paper, "settings").Settings(**job.settings["study"])
    results = Results(read_frames(job.inputs["results"]), {"clean": job.inputs["trades"]})
    exhibits = catalog.load(paper, "exhibits").build(results, study, job.settings["label"])
    name, language = job.settings["name"], job.settings["language"]
    outputs = Path(job.settings["folder"]), job.output("values"), job.output("section")
    write_study(exhibits, study, name, language, *outputs, job.warnings)
