from b3vol.report.document import write_report
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    config, versions = job.settings["config"], job.settings["versions"]
    write_report(
        job.output("page"), job.output("claims"), job.inputs, config, versions, job.warnings
    )
