from b3vol.report.document import read_sections, report_page, write_claims
from b3vol.report.language import Language
from b3vol.stages.check import read_skipped
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    config, sections = job.settings["config"], read_sections(job.inputs["sections"])
    skipped = [entry["cause"] for entry in read_skipped(job.inputs["skipped"])]
    say = Language(config["language"])
    page = report_page(config, sections, job.inputs, skipped, job.settings["versions"], say)
    job.output("page").write_text(page, encoding="utf-8")
    write_claims(sections, job.output("claims"))
