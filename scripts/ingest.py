from b3vol.data.files import write_checksums
from b3vol.data.ingest import COUNT_COLUMNS
from b3vol.data.rows import write_rows
from b3vol.data.store import write_days
from b3vol.stages.day_summary import SUMMARY_COLUMNS, summarising
from b3vol.stages.ingest import days_within, start_ingestion
from b3vol.workflow.job import Job, run
from b3vol.workflow.lots import record_lot


def main(job: Job) -> None:
    settings = job.settings
    names = {key: settings[key] for key in ("tickers", "other_tickers", "known_tickers")}
    ingestion = start_ingestion(job.files["files"], settings["reader"], **names)
    summaries: list[tuple[object, ...]] = []
    write_days(job.file("out"), summarising(days_within(ingestion, *settings["span"]), summaries))
    write_rows(job.file("days"), SUMMARY_COLUMNS, summaries)
    write_rows(job.file("counts"), COUNT_COLUMNS, ingestion.counts)
    write_checksums(job.file("checksums"), ingestion.files if settings["checksums"] else [])
    record_lot(job.file("out"), settings["tickers"], settings["fingerprint"])


if __name__ == "__main__":
    run(main)
