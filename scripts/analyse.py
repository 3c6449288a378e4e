from b3vol import papers
from b3vol.workflow.frames import Inputs, write_frames
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = papers.load(paper, "settings").Settings(**job.settings["study"])
    analysis = papers.load(paper, job.settings["module"])
    inputs = Inputs.by_stage(job.files["inputs"])
    frames = {} if inputs.are_empty() else analysis.run(inputs, study, **job.settings["arguments"])
    write_frames(job.file("out"), frames)


if __name__ == "__main__":
    run(main)
