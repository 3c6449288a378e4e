from b3vol.data.actions import linked_actions
from b3vol.report.tables import write_csv
from b3vol.stages.check import read_skipped
from b3vol.stages.quality import flag_days, quality_table, read_counts, read_summaries, with_skipped
from b3vol.stages.volatility_preview import volatility_series
from b3vol.workflow.checksums import write_json
from b3vol.workflow.job import Job, run


def main(job: Job) -> None:
    counts, days = read_counts(job.files["counts"]), read_summaries(job.files["days"])
    links = job.settings["links"]
    actions = {n: linked_actions(job.files.get(f"actions_{n}", []), links[n]) for n in links}
    flags = flag_days(days, counts, {name: links[name]["calendar"] for name in links}, actions)
    table = with_skipped(quality_table(days, counts, flags), read_skipped(job.files["skipped"]))
    write_csv(counts, job.file("rows"))
    write_csv(flags, job.file("flags"))
    write_csv(table, job.file("table"))
    for name, its in actions.items():
        for remark in its.warnings_for(days.ticker[days.dataset == name].unique()).lines():
            job.warn("splits and dividends", remark)
    own = {
        name: volatility_series(days[days.dataset == name], links[name]["calendar"])
        for name in job.settings["own"]
    }
    write_json(job.file("volatility"), own)
    for flag in flags.itertuples():
        kind = "MIXED PRICES" if flag.issue == "price_flips" else "suspect days"
        job.warn(f"{kind}, in quality_days.csv", f"{flag.ticker} {flag.day}: {flag.detail}")


if __name__ == "__main__":
    run(main)
