"""Which steps must run, from their receipts and the files' contents.

Snakemake decides by dates and by its notes in `.snakemake/`, and passes over a missing intermediate
file while later ones exist. None of that can be trusted after a failure or a copy.
"""

from collections.abc import Callable, Mapping

from b3vol.workflow.checksums import Checksums
from b3vol.workflow.receipts import Receipt
from b3vol.workflow.steps import Share, Step


class Freshness:
    """`objection` gives any further reason to run a step whose receipt is in order."""

    def __init__(
        self,
        producers: Mapping[str, Step],
        checksums: Checksums,
        objection: Callable[[Step], str] = lambda step: "",
    ) -> None:
        self.producers, self.checksums, self.objection = producers, checksums, objection
        self.reasons: dict[Step, str] = {}

    def reason(self, step: Step) -> str:
        """Why the step must run. Empty if its outputs are what a clean run would write."""
        if step not in self.reasons:
            self.reasons[step] = self._judge(step) or self.objection(step)
        return self.reasons[step]

    def will_be_remade(self, name: str) -> bool:
        return name in self.producers and bool(self.reason(self.producers[name]))

    def _judge(self, step: Step) -> str:
        if step.publishes:
            return "an input will be remade" * any(map(self.will_be_remade, step.after))
        receipt = Receipt.read(step.receipt)
        if not receipt.task:
            return "never finished"
        if receipt.task != step.task:
            return "settings, code or list of files changed"
        if receipt.altered_outputs(self.checksums):
            return "an output is missing or was edited"
        for name in step.reads:
            if self.will_be_remade(name) and not any(
                self._stays(s) for s in step.shares if s.index == name
            ):
                return "an input will be remade"
            if receipt.input_differs(name, self.checksums):
                return "an input changed"
        return ""

    def _stays(self, share: Share) -> bool:
        """Whether a batch is ingested again only for other tickers' sake.

        This is a forecast. Should the share change after all, publishing notices and refuses.
        """
        ingested = Receipt.read(self.producers[share.index].receipt)
        return bool(ingested.task) and not any(
            self.will_be_remade(name) or ingested.input_differs(name, self.checksums)
            for name in share.sources
        )
