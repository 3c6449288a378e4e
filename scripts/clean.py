from b3vol.common.progress import progress
from b3vol.data.days import Selection
from b3vol.data.storage.store import read_days, write_days
from b3vol.stages.clean import flag_outliers
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    days = read_days(job.files["clean"], Selection(job.settings["tickers"]))
    flagged = (flag_outliers(day, job.settings["filter"]) for day in progress(days, "clean"))
    write_days(job.file("out"), flagged)


if __name__ == "__main__":
    run(main)
