"""Whether a listing of downloads still stands. B3 may now have a day that it lacked."""

from collections.abc import Callable

from b3vol.workflow.checksums import read_json
from b3vol.workflow.steps import Step


def listing_objection(step: Step, checksum: Callable[[str], str | None], ask: bool) -> str:
    """Asks while planning, so that the same answer as before recomputes nothing."""
    listing = read_json(step.writes[0])
    if any(checksum(file) != was for file, was in listing["files"].items()):
        return "the archive changed"
    if not listing["missing"]:
        return ""
    if not ask:
        return "missing days will be asked for again"
    from b3vol.stages.fetch import fetch_days

    request = {key: step.settings[key] for key in ("fetcher", "ticker", "required")}
    answers = fetch_days(**request, days=list(listing["missing"]))
    return "" if answers["missing"] == listing["missing"] else "B3 answers differently now"
