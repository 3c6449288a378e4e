import pandas as pd

from b3vol.report.tables import write_csv
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    ledger = pd.concat(map(pd.read_parquet, job.files["values"]), ignore_index=True)
    write_csv(ledger, job.file("out"))


if __name__ == "__main__":
    run(main)
