from b3vol.data.store import read_days, write_days
from b3vol.stages.bars import regular_bars
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    days = read_days(job.files["days"])
    write_days(job.file("out"), (regular_bars(day, **job.settings) for day in days))


if __name__ == "__main__":
    run(main)
