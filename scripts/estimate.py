from itertools import zip_longest

from b3vol.common.progress import progress
from b3vol.data.days import Selection
from b3vol.data.storage.store import read_days, write_rows
from b3vol.stages.estimate import MEASURE_COLUMNS, measure_rows
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    selection = Selection(**job.settings.pop("selection"))
    days = zip_longest(read_days(job.inputs["trades"], selection), read_days(job.inputs["grid"]))
    rows = (
        row for pair in progress(days, "estimate") for row in measure_rows(*pair, **job.settings)
    )
    write_rows(job.output("measures"), MEASURE_COLUMNS, rows)
