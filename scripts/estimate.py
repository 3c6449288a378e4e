from itertools import zip_longest

from b3vol.data.rows import write_rows
from b3vol.data.store import read_days
from b3vol.stages.estimate import MEASURE_COLUMNS, measure_rows
from b3vol.workflow.job import Job, progress, run


def main(job: Job) -> None:
    days = zip_longest(read_days(job.files["trades"]), read_days(job.files["prices"]))
    rows = (
        row for pair in progress(days, "estimate") for row in measure_rows(*pair, **job.settings)
    )
    write_rows(job.file("out"), MEASURE_COLUMNS, rows)


if __name__ == "__main__":
    run(main)
