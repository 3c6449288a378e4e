from b3vol.errors import InputError
from b3vol.stages.check import read_skipped, stop_message
from b3vol.workflow.checksums import Checksums
from b3vol.workflow.job import Job
from b3vol.workflow.publishing import ResultsFolder, checksum_memory


def main(job: Job) -> None:
    folder, keys = job.settings["folder"], job.settings["keys"]
    if not keys:
        raise InputError("publishing must run on the submitting host, which knows the other jobs")
    results = ResultsFolder(folder, Checksums(checksum_memory(folder)))
    contents = results.verified(keys)
    if "drafts" in job.inputs:
        results.put_in_place(map(str, job.inputs["drafts"]))
        return
    results.publish(contents, keys)
    skipped = read_skipped(job.inputs["skipped"])
    if skipped and not job.settings["skip"]:
        raise InputError(
            f"{stop_message(skipped)}\n--keep-going made the tables and the report from the rest."
        )
