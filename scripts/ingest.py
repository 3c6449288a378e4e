from b3vol.data.ingest import Ingestion
from b3vol.data.reading.row_counts import COUNT_COLUMNS
from b3vol.data.storage.files import write_checksums
from b3vol.data.storage.store import write_days, write_rows
from b3vol.stages.day_summary import SUMMARY_COLUMNS, summarising
from b3vol.stages.ingest import Index, days_within, raw_files, reading_options, remove_lots
from b3vol.workflow.checksums import write_json
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    settings, files, index = job.settings, job.inputs["raw"], Index()
    raw, options = raw_files(files), reading_options(settings["reader"])
    # The check that follows decides whether the run may go on without the unreadable files.
    ingestion = Ingestion(raw, options, settings["known_tickers"], unreadable={})
    summaries: list[tuple[object, ...]] = []
    days = index.hashing(days_within(ingestion, *settings["span"]))
    write_days(job.output("data"), summarising(days, summaries))
    write_rows(job.output("days"), SUMMARY_COLUMNS, summaries)
    write_rows(job.output("counts"), COUNT_COLUMNS, ingestion.counts)
    read = raw if settings["checksums"] else []
    write_checksums(job.output("checksums"), read, job.input_checksums)
    write_json(job.output("index"), index.plain(ingestion, files))
    remove_lots(job.output("data").parent)
