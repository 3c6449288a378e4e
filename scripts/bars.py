from b3vol.data.days import Selection
from b3vol.data.storage.store import read_days, write_days
from b3vol.stages.regular_bars import regular_bars
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    selection = Selection(**job.settings.pop("selection"))
    days = read_days(job.inputs["prices"], selection)
    write_days(job.output("bars"), (regular_bars(day, **job.settings) for day in days))
