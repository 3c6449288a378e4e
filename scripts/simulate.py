from datetime import date

from b3vol.data.hours import Schedule
from b3vol.data.simulation.files import TRUTH_COLUMNS, simulate_files
from b3vol.data.storage.store import write_rows
from b3vol.settings.market import Market
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    truth = simulate_files(
        job.output("raw"),
        Market(**job.settings["market"]),
        job.settings["ticker"],
        date.fromisoformat(job.settings["first"]),
        Schedule(job.settings["hours"]),
    )
    write_rows(job.output("truth"), TRUTH_COLUMNS, truth)
