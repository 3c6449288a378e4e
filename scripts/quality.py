from b3vol.report.tables import write_csv
from b3vol.stages.accounting import read_counts
from b3vol.stages.quality import flag_days, quality_table, read_summaries
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    counts, days = read_counts(job.files["counts"]), read_summaries(job.files["counts"])
    flags = flag_days(days, counts, job.settings["calendars"])
    write_csv(counts, job.file("rows"))
    write_csv(flags, job.file("flags"))
    write_csv(quality_table(days, counts, flags), job.file("table"))


if __name__ == "__main__":
    run(main)
