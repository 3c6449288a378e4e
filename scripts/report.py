from b3vol.common.warning_log import WarningLog
from b3vol.report.document import write_report
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    config, versions = job.settings["config"], job.settings["versions"]
    warnings = WarningLog()
    write_report(job.file("out"), job.file("claims"), job.files, config, versions, warnings)
    for entry in warnings.entries:
        job.warn(entry.kind, str(entry))


if __name__ == "__main__":
    run(main)
