from pathlib import Path

from b3vol.common.warning_log import WarningLog
from b3vol.config import catalog
from b3vol.report.writing import write_study
from b3vol.stages.frames import Results, read_frames
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = catalog.load(paper, "settings").Settings(**job.settings["study"])
    results = Results(read_frames(job.files["results"]), job.files)
    exhibits = catalog.load(paper, "exhibits").build(results, study, job.settings["label"])
    name, language = job.settings["name"], job.settings["language"]
    outputs = Path(job.settings["folder"]), job.file("values"), job.file("section")
    warnings = WarningLog()
    write_study(exhibits, study, name, language, *outputs, warnings)
    for entry in warnings.entries:
        job.warn(entry.kind, str(entry))


if __name__ == "__main__":
    run(main)
