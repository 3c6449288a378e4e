from b3vol.config import catalog
from b3vol.data.actions import linked_actions
from b3vol.data.days import Selection
from b3vol.stages.frames import Inputs, write_frames
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = catalog.load(paper, "settings").Settings(**job.settings["study"])
    analysis = catalog.load(paper, job.settings["module"])
    stages = {n: files for n, files in job.files.items() if n not in ("out", "index", "actions")}
    links = job.settings.get("links", {})
    actions = linked_actions(job.files.get("actions", []), links)
    selection = Selection(**job.settings.get("selection", {}))
    inputs = Inputs(stages, selection, actions, links.get("calendar"))
    frames = {} if inputs.are_empty() else analysis.run(inputs, study, **job.settings["arguments"])
    write_frames(job.file("out"), frames)


if __name__ == "__main__":
    run(main)
