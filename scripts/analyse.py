from b3vol.config import catalog
from b3vol.data.actions import linked_actions
from b3vol.data.days import Selection
from b3vol.settings.study import only_settings
from b3vol.stages.frames import Inputs, write_frames
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    declared = job.settings["study"]
    study = catalog.load(declared["paper"], "settings").Settings(**declared)
    analysis = catalog.load(declared["paper"], job.settings["module"])
    links = job.settings.get("links", {})
    actions = linked_actions(job.inputs.pop("actions", []), links)
    selection = Selection(**job.settings.get("selection", {}))
    inputs = Inputs(job.inputs, selection, actions, links.get("calendar"))
    frames = {}
    if not inputs.are_empty():
        with only_settings(study, declared):
            frames = analysis.run(inputs, study, **job.settings["arguments"])
    write_frames(job.output("frames"), frames)
