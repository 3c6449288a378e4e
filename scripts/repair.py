from pathlib import Path

from b3vol.data.acquisition.petr4 import repair_petr4
from b3vol.data.acquisition.register import public_files
from b3vol.data.acquisition.retrieve import retrieve
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    files = []
    for name, path, _ in job.settings["days"]:
        retrieve(public_files()[name], Path(path))
        files.append(Path(path))
    repair_petr4(files, job.input("daily"), job.output("trades"), job.output("checks"))
