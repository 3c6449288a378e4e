from pathlib import Path

from b3vol.data.fetch import Fetcher
from b3vol.stages.fetch import fetch_days
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    settings = job.settings
    fetcher = Fetcher(**settings["fetcher"] | {"archive": Path(settings["fetcher"]["archive"])})
    files = fetch_days(fetcher, settings["ticker"], settings["days"], settings["required"])
    job.file("out").write_text("".join(f"{file}\n" for file in files), encoding="utf-8")


if __name__ == "__main__":
    run(main)
