"""`b3vol measure`."""

import csv
import sys
from argparse import Namespace

from b3vol.commands.reading import open_file, require_rows
from b3vol.errors import InputError
from b3vol.estimators import GRID_TERMS, TICK_ESTIMATORS
from b3vol.spreadsheets import as_text
from b3vol.stages.estimate import MANY_ZEROS, previous_tick_measures


def main(options: Namespace) -> int:
    ingestion = open_file(options)
    rows, warnings = [], []
    for day in ingestion.days():
        if day.kind != "trades":
            raise InputError(f"{options.file}: holds {day.kind} data, not trades; use `b3vol run`")
        measures, zeros = previous_tick_measures(day)
        cells = ["" if reason else repr(value) for value, reason in measures.values()]
        rows.append([day.ticker, day.day, len(day), *cells])
        missing: dict[str, list[str]] = {}
        for name, (_, reason) in measures.items():
            if reason:
                missing.setdefault(reason, []).append(name)
        remarks = [f"no {', '.join(names)}: {reason}" for reason, names in missing.items()]
        if zeros >= MANY_ZEROS and not measures["rowcov"][1]:
            remarks.append(f"{zeros:.0%} of the returns are zero, which pulls rowcov down")
        warnings += [f"{day.ticker} {day.day}: {remark}" for remark in remarks]
    require_rows(options, ingestion)
    measured = {(row[0], str(row[1])) for row in rows}
    for ticker, when in sorted({count[1:3] for count in ingestion.counts if count[1]} - measured):
        rows.append([ticker, when, 0, *[""] * (len(GRID_TERMS) + len(TICK_ESTIMATORS))])
        warnings.append(
            f"{ticker} {when}: no trades in the session; see --open and --file-timezone"
        )
    rows.sort(key=lambda row: (row[0], str(row[1])))
    warnings += ingestion.remarks()
    for row in rows:
        row[0] = as_text(str(row[0]))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows([["ticker", "day", "trades", *GRID_TERMS, *TICK_ESTIMATORS], *rows])
    for warning in warnings:
        print(f"b3vol: warning: {warning}", file=sys.stderr)
    return 0
