from b3vol.data.acquisition.register import public_files
from b3vol.data.acquisition.retrieve import retrieve
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    retrieve(public_files()[job.settings["file"]], job.file("out"))


if __name__ == "__main__":
    run(main)
