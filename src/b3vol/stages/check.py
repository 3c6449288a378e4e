"""Whether the data that was read holds what each study asks for, before anything is computed."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from b3vol.data.reading.dropped_rows import dropped_rows
from b3vol.errors import InputError

Index = Mapping[str, Any]
Skipped = dict[str, str]
_FINEST_FIRST = ("trades", "bars", "daily")
_MOST_SHOWN = 5


def check_kind(subject: str, kind: str, needs: str) -> None:
    """Trades reduce to bars and bars to days, never the other way."""
    if _FINEST_FIRST.index(kind) > _FINEST_FIRST.index(needs):
        raise InputError(
            f"{subject}: the study's paper and settings need {needs}, "
            f"and its dataset holds {kind} data"
        )


def check_dataset(
    indexes: Mapping[str, Index], studies: Mapping[str, Mapping[str, Any]], carry_on: bool
) -> list[Skipped]:
    """What must be left out. `indexes` are by batch, and `studies` hold each one's needs."""
    lost = [entry for index in indexes.values() for entry in index["lost"]]
    skipped = [{"ticker": t, "cause": cause} for kind, t, cause in lost if kind == "failed"]
    unreadable = len(skipped)
    for name, needs in studies.items():
        its_indexes = [indexes[batch] for batch in needs["batches"]]
        for kind in {index["kind"] for index in its_indexes} - {None}:
            check_kind(f"studies.{name}", kind, needs["kind"])
        gaps = {t: list(_gaps(name, t, needs, its_indexes)) for t in needs["tickers"] or [""]}
        found = [{"ticker": t, "cause": cause} for t in gaps for cause, _ in gaps[t]]
        if all(any(total for _, total in its_gaps) for its_gaps in gaps.values()):
            # Nothing would be left. A file that could not be read is the likelier cause.
            raise InputError(_listed(skipped[:unreadable] or found))
        skipped += found
    if skipped and not carry_on:
        raise InputError(stop_message(skipped[:unreadable] or skipped))
    return skipped


def remarks(indexes: Mapping[str, Index]) -> list[str]:
    """On the rows of all the batches, in the words of `b3vol inspect`."""
    totals = sum((Counter(index["totals"]) for index in indexes.values()), Counter[str]())
    dropped = dropped_rows(totals, sum(index["auction_rows"] for index in indexes.values()))
    return [*filter(None, [dropped]), *(n for index in indexes.values() for n in index["notes"])]


def stop_message(skipped: Sequence[Skipped]) -> str:
    way_on = "set `on_bad_data: skip` at the top of the configuration"
    if len(skipped) == 1:
        return f"{_listed(skipped).rstrip('.')}. To carry on without it, {way_on}."
    return f"{_listed(skipped)}\nTo carry on without them, {way_on}."


def read_skipped(paths: Sequence[Path | str]) -> list[Skipped]:
    """From files at `<dataset>/skipped.json`."""
    return [
        {"dataset": path.parent.name, **entry}
        for path in map(Path, paths)
        for entry in json.loads(path.read_bytes())["skipped"]
    ]


def _listed(skipped: Sequence[Skipped]) -> str:
    causes = [entry["cause"] for entry in skipped]
    if len(causes) == 1:
        return causes[0]
    more = [f"and {len(causes) - _MOST_SHOWN} more"] * (len(causes) > _MOST_SHOWN)
    return "\n  ".join([f"{len(causes)} problems with the data:", *causes[:_MOST_SHOWN], *more])


def _gaps(
    study: str, ticker: str, needs: Mapping[str, Any], indexes: Sequence[Index]
) -> Iterator[tuple[str, bool]]:
    """Each cause, and whether it leaves the ticker with nothing. No ticker means any."""
    files = [file for index in indexes for file in index["files"]]
    entries = [e for index in indexes for t, e in index["tickers"].items() if ticker in ("", t)]
    what = f"ticker {ticker}" if ticker else "the data"
    where = "".join(files) if len(files) < 2 else f"the {len(files)} files from {files[0]} on"
    days = {day for entry in entries for day in entry["days"].split()}
    if not entries:
        answers = [cause for index in indexes for _, t, cause in index["lost"] if t == ticker]
        cause = f"is not in {where}" if files else "has no file for the days asked"
        notes = (f". {note}" for index in indexes for note in index["notes"] if ticker in note)
        cause = f"has no day: {answers[0]}" if answers else cause + next(notes, "")
        yield f"studies.{study}: {what} {cause}", True
    elif not days:
        fates = dict(sum((Counter(entry["fates"]) for entry in entries), Counter()))
        advice = "Check the dataset's `hours` and `file_timezone`."
        yield (
            f"studies.{study}: every row of {what} in {where} was dropped: {fates}. {advice}",
            True,
        )
    else:
        held = f"{where}, where it runs from {min(days)} to {max(days)}"
        absent = sorted(set(needs["days"]) - days)
        if absent:
            cause = f"studies.{study}.days: {what} has no data on {', '.join(absent)} in {held}"
            yield cause, len(absent) == len(needs["days"])
        elif not any((needs["start"] or day) <= day <= (needs["end"] or day) for day in days):
            yield f"studies.{study}: {what} has no day from `start` to `end` in {held}", True
