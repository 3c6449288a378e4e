from b3vol.data.acquisition.register import public_files
from b3vol.data.acquisition.retrieve import retrieve
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    retrieve(public_files()[job.settings["file"]], job.output("file"))
