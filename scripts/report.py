from b3vol.report.document import read_sections, report_page, write_claims
from b3vol.report.language import Language
from b3vol.workflow.job import Job, log, run


def main(job: Job) -> None:
    config, sections = job.settings["config"], read_sections(job.files["sections"])
    inputs = job.file("quality"), job.file("flags"), job.files["checksums"]
    page = report_page(config, sections, *inputs, Language(config["language"]))
    job.file("out").write_text(page, encoding="utf-8")
    write_claims(sections, job.file("claims"))
    log.info("The report is %s", job.file("out"))


if __name__ == "__main__":
    run(main)
