from b3vol.report.tables import write_csv
from b3vol.stages.quality import read_counts
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    write_csv(read_counts(job.files["counts"]), job.file("rows"))


if __name__ == "__main__":
    run(main)
