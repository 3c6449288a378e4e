from b3vol import catalog
from b3vol.data.days import Selection
from b3vol.stages.frames import Inputs, write_frames
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = catalog.load(paper, "settings").Settings(**job.settings["study"])
    analysis = catalog.load(paper, job.settings["module"])
    stages = {name: files for name, files in job.files.items() if name not in ("out", "index")}
    inputs = Inputs(stages, Selection(**job.settings.get("selection", {})))
    frames = {} if inputs.are_empty() else analysis.run(inputs, study, **job.settings["arguments"])
    write_frames(job.file("out"), frames)


if __name__ == "__main__":
    run(main)
