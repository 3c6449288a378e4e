from b3vol.stages.check import check_dataset, row_warnings
from b3vol.workflow.checksums import read_json, write_json
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    indexes = {path.parent.name: read_json(path) for path in job.files["indexes"]}
    skipped = check_dataset(indexes, **job.settings)
    write_json(job.file("out"), {"skipped": skipped})
    for entry in skipped:
        job.warn("skipped", entry["cause"])
    for warning in row_warnings(job.file("out").parent.name, indexes).entries:
        job.warn(warning.kind, str(warning))


if __name__ == "__main__":
    run(main)
