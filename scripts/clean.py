from b3vol.data.days import Selection
from b3vol.data.store import read_days, write_days
from b3vol.stages.clean import clean_day
from b3vol.workflow.job import Job, progress, run


def main(job: Job) -> None:
    days = progress(read_days(job.files["share"], Selection(**job.settings["selection"])), "clean")
    write_days(
        job.file("out"),
        (clean_day(day, job.settings["filter"], job.settings["needs"]) for day in days),
    )


if __name__ == "__main__":
    run(main)
