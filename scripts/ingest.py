from b3vol.data.files import write_checksums
from b3vol.data.ingest import COUNT_COLUMNS
from b3vol.data.rows import write_rows
from b3vol.data.store import write_days
from b3vol.stages.day_summary import SUMMARY_COLUMNS, summarising
from b3vol.stages.index import Index
from b3vol.stages.ingest import days_within, remove_lots, start_ingestion
from b3vol.workflow.checksums import write_json
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    settings, files, index = job.settings, job.files["files"], Index()
    ingestion = start_ingestion(
        files, settings["reader"], settings["tickers"], settings["known_tickers"]
    )
    # The check that follows decides whether the run may go on without them.
    ingestion.unreadable = {}
    summaries: list[tuple[object, ...]] = []
    days = index.hashing(days_within(ingestion, *settings["span"]))
    write_days(job.file("out"), summarising(days, summaries))
    write_rows(job.file("days"), SUMMARY_COLUMNS, summaries)
    write_rows(job.file("counts"), COUNT_COLUMNS, ingestion.counts)
    read = ingestion.files if settings["checksums"] else []
    write_checksums(job.file("checksums"), read, job.receipt.inputs)
    write_json(job.file("index"), index.plain(ingestion, files))
    remove_lots(job.file("out").parent)


if __name__ == "__main__":
    run(main)
