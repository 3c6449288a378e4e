import pandas as pd

from b3vol.report.tables import write_csv
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    ledger = pd.concat(map(pd.read_parquet, job.inputs["values"]), ignore_index=True)
    write_csv(ledger, job.output("table"))
