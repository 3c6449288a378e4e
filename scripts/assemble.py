from b3vol.data.acquisition.ibovespa import assemble_ibovespa
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    assemble_ibovespa(job.input("undated"), job.input("dated"), job.output("closes"))
