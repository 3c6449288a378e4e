from b3vol.config import catalog
from b3vol.data.actions import linked_actions
from b3vol.data.days import Selection
from b3vol.stages.frames import Inputs, write_frames
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    paper = job.settings["study"]["paper"]
    study = catalog.load(paper, "settings").Settings(**job.settings["study"])
    analysis = catalog.load(paper, job.settings["module"])
    links = job.settings.get("links", {})
    actions = linked_actions(job.inputs.pop("actions", []), links)
    selection = Selection(**job.settings.get("selection", {}))
    inputs = Inputs(job.inputs, selection, actions, links.get("calendar"))
    frames = {} if inputs.are_empty() else analysis.run(inputs, study, **job.settings["arguments"])
    write_frames(job.output("frames"), frames)
