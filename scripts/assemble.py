from b3vol.data.acquisition.ibovespa import assemble_ibovespa
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    assemble_ibovespa(job.file("exact"), job.file("dated"), job.file("out"))


if __name__ == "__main__":
    run(main)
