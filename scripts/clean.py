from b3vol.common.progress import progress
from b3vol.data.days import Selection
from b3vol.data.storage.store import read_days, write_days
from b3vol.stages.clean import flag_outliers
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    days = read_days(job.inputs["trades"], Selection(**job.settings["selection"]))
    flagged = (flag_outliers(day, job.settings["filter"]) for day in progress(days, "clean"))
    write_days(job.output("trades"), flagged)
