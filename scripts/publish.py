from b3vol.errors import InputError
from b3vol.stages.check import read_skipped, stop_message
from b3vol.workflow.checksums import Checksums
from b3vol.workflow.job import Job, run
from b3vol.workflow.publishing import ResultsFolder, checksum_memory


def main(job: Job) -> None:
    folder, receipts = job.settings["folder"], list(map(str, job.files["receipts"]))
    results = ResultsFolder(folder, Checksums(checksum_memory(folder)))
    contents = results.verified(receipts, job.settings["tasks"])
    if not job.settings["whole"]:
        results.put_in_place(results.draft(str(file)) for file in job.files["out"])
        return
    results.publish(contents, receipts)
    if skipped := read_skipped(job.settings.get("fail_if_skipped", [])):
        raise InputError(
            f"{stop_message(skipped)}\n--keep-going made the tables and the report from the rest."
        )


if __name__ == "__main__":
    run(main)
