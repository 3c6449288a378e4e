from pathlib import Path

from b3vol.data.actions import linked_actions
from b3vol.report.tables import write_csv
from b3vol.stages.check import read_skipped
from b3vol.stages.quality import flag_days, quality_table, read_summaries, with_skipped
from b3vol.stages.row_counts import read_counts
from b3vol.stages.volatility_preview import volatility_series
from b3vol.workflow.checksums import write_json
from b3vol.workflow.job import Job


def main(job: Job) -> None:
    counts, days = read_counts(job.inputs["counts"]), read_summaries(job.inputs["days"])
    links = job.settings["links"]
    actions = {
        n: linked_actions(list(map(Path, job.settings["actions"][n])), links[n]) for n in links
    }
    flags = flag_days(days, counts, {name: links[name]["calendar"] for name in links}, actions)
    table = with_skipped(quality_table(days, counts, flags), read_skipped(job.inputs["skipped"]))
    write_csv(counts, job.output("rows"))
    write_csv(flags, job.output("flags"))
    write_csv(table, job.output("table"))
    for name, its in actions.items():
        for remark in its.remarks(days.ticker[days.dataset == name].unique()):
            job.warnings.add("", remark, kind="splits and dividends")
    own = {
        name: volatility_series(days[days.dataset == name], links[name]["calendar"])
        for name in job.settings["own"]
    }
    write_json(job.output("volatility"), own)
    for flag in flags.itertuples():
        kind = "MIXED PRICES" if flag.issue == "price_flips" else "suspect days"
        job.warnings.add(f"{flag.ticker} {flag.day}", flag.detail, f"{kind}, in quality_days.csv")
