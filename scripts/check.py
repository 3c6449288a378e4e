from b3vol.stages.check import check_dataset, row_warnings
from b3vol.workflow.checksums import read_json, write_json
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    indexes = {path.parent.name: read_json(path) for path in job.inputs["indexes"]}
    carry_on = job.settings["skip"] or job.keep_going
    skipped = check_dataset(indexes, job.settings["studies"], carry_on)
    write_json(job.output("skipped"), {"skipped": skipped})
    for entry in skipped:
        job.warnings.add("", entry["cause"], kind="skipped")
    job.warnings.extend(row_warnings(job.settings["dataset"], indexes))
