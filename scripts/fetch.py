from b3vol.stages.fetch import fetch_days
from b3vol.workflow.checksums import write_json
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    listing = fetch_days(**job.settings)
    write_json(job.file("out"), listing)
    for kind, cause in listing["missing"].values():
        if kind != "failed":
            job.warn("not downloaded; the next run asks again", cause)


if __name__ == "__main__":
    run(main)
