"""Which tasks must run, judged from their receipts and the files' contents."""

from pathlib import Path

from b3vol.workflow.checksums import read_json
from b3vol.workflow.publishing import ResultsFolder
from b3vol.workflow.receipts import Receipt
from b3vol.workflow.tasks import Task

FORCED = "forced by Snakemake"


class Freshness:
    """Tasks must be judged in order, each after those that make its inputs."""

    def __init__(self, results: ResultsFolder) -> None:
        self.results, self.checksums = results, results.checksums
        self.producers: dict[str, Task] = {}
        # Why each task must run. Empty if its outputs are what a clean run would write.
        self.reasons: dict[Task, str] = {}

    def judge(self, task: Task, forced: bool, may_download: bool) -> str:
        if task.writes[0] not in self.producers:
            self.producers |= dict.fromkeys(task.writes, task)
            if forced:
                reason = FORCED
            elif task.publishes:
                reason = self._reason_to_publish(task)
            else:
                reason = self._reason_from_receipt(task) or self._other_reason(task, may_download)
            self.reasons[task] = reason
        return self.reasons[self.producers[task.writes[0]]]

    def upstream(self, files: list[str]) -> list[Task]:
        """The tasks that make these files, directly or through other files."""
        tasks: dict[Task, None] = {}
        pending = list(files)
        while pending:
            task = self.producers.get(pending.pop())
            if task and task not in tasks:
                tasks[task] = None
                pending += [*task.reads, *task.after]
        return [task for task in tasks if not task.publishes]

    def _will_be_remade(self, file: str) -> bool:
        return file in self.producers and bool(self.reasons[self.producers[file]])

    def _reason_from_receipt(self, task: Task) -> str:
        receipt = Receipt.read(task.receipt)
        if not receipt.key:
            return "not made yet"
        if changed := receipt.changed_code():
            return f"b3vol/{changed[0]} changed"
        if receipt.key != task.key:
            return "its settings, its list of files, its script or a library changed"
        if receipt.altered_outputs(self.checksums):
            return "an output is missing or was edited"
        for file in task.reads:
            if self._will_be_remade(file) and not self._rows_stay(file, task.tickers):
                return "an input will be remade"
            if receipt.input_differs(file, self.checksums):
                return "an input changed"
        return ""

    def _rows_stay(self, file: str, tickers: list[str]) -> bool:
        """Whether a file is ingested again only for other tickers, so that these keep their rows.

        Should their rows change after all, publishing finds the checksum different and refuses.
        """
        ingestion = self.producers[file]
        if ingestion.script != "ingest" or not tickers or self.reasons[ingestion] == FORCED:
            return False
        receipt = Receipt.read(ingestion.receipt)
        if receipt.changed_code():
            return False
        if any(receipt.ticker_keys.get(t, "") != ingestion.ticker_keys.get(t) for t in tickers):
            return False
        return not any(
            self._will_be_remade(raw) or receipt.input_differs(raw, self.checksums)
            for raw, holds in ingestion.settings["tickers_of_files"].items()
            if holds in ("", *tickers)
        )

    def _other_reason(self, task: Task, may_download: bool) -> str:
        """Two scripts depend on more than their receipts can tell."""
        if task.script == "fetch":
            return self._reason_to_fetch(task, may_download)
        if task.script == "check" and not (task.settings["skip"] or task.run["keep_going"]):
            return _reason_from_skipped(task.writes)
        return ""

    def _reason_to_fetch(self, task: Task, may_download: bool) -> str:
        """Ask B3 now for the days that it lacked, so that the same answer recomputes nothing."""
        listing = read_json(task.writes[0])
        if any(self.checksums.of(file) != was for file, was in listing["files"].items()):
            return "the archive changed"
        if not listing["missing"]:
            return ""
        if not may_download:
            return "missing days will be asked for again"
        from b3vol.stages.fetch import fetch_days

        answers = fetch_days(**{**task.settings, "days": list(listing["missing"])})
        return "" if answers["missing"] == listing["missing"] else "B3 answers differently now"

    def _reason_to_publish(self, task: Task) -> str:
        earlier = self.upstream(task.reads)
        if any(map(self.reasons.get, earlier)) or any(map(self._will_be_remade, task.after)):
            return "an input will be remade"
        if task.name != "publish":
            return "not in place" if self.results.outdated(task.reads) else ""
        if not (self.results.is_published(task.settings["keys"]) and Path(task.writes[0]).exists()):
            return "not in place"
        return "" if task.settings["skip"] else _reason_from_skipped(task.inputs["skipped"])


def _reason_from_skipped(files: list[str]) -> str:
    """A run with `--keep-going` may have skipped data that the configuration wants to stop at."""
    return "data was skipped" if any(read_json(file).get("skipped") for file in files) else ""
