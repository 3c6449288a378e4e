from b3vol.stages.check import check_dataset, remarks
from b3vol.workflow.checksums import read_json, write_json
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    indexes = {path.parent.name: read_json(path) for path in job.inputs["indexes"]}
    skipped = check_dataset(
        indexes, job.settings["studies"], job.settings["skip"] or job.keep_going
    )
    write_json(job.output("skipped"), {"skipped": skipped})
    for entry in skipped:
        job.warnings.add("", entry["cause"], kind="skipped")
    for remark in remarks(indexes):
        job.warnings.add(job.output("skipped").parent.name, remark, kind="rows left out")
