from b3vol.stages.fetch import fetch_days
from b3vol.workflow.checksums import write_json
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    listing = fetch_days(**job.settings)
    write_json(job.output("listing"), listing)
    for kind, cause in listing["missing"].values():
        if kind != "failed":
            job.warnings.add("", cause, kind="not downloaded; the next run asks again")
