from pathlib import Path

from b3vol.data.acquisition.petr4 import repair_petr4
from b3vol.data.acquisition.register import public_files
from b3vol.data.acquisition.retrieve import retrieve
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    files = {Path(job.settings["folder"], name): name for name in job.settings["sha256"]}
    for path, name in files.items():
        retrieve(public_files()[name], path)
    repair_petr4(list(files), job.file("official"), job.file("out"), job.file("checks"))


if __name__ == "__main__":
    run(main)
