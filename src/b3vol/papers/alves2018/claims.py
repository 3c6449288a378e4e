"""The paper's conclusions, judged on one target."""

from b3vol.report.claims import Claim, by_majority, improvement
from b3vol.stages.frames import Results

_EVIDENCE = (
    "Over {count} afternoons, {model}'s loss averages {ratio:.2f} of M1's, and is significantly "
    "lower "
    "for {agree} of {total} tickers."
)


def claims(results: Results) -> list[Claim]:
    found = []
    for text, model, comparison in (
        ("The morning's variance improves the afternoon's forecast (in logarithms).", "M5", "long"),
        ("It does so in the paper's own regressions and test period.", "M5", "short"),
        ("The morning's jumps alone improve it (in logarithms).", "M2", "long"),
    ):
        rows = results["same_target"].query("model == @model")
        losses, days = rows[f"{comparison}_loss"], int(rows[f"{comparison}_days"].max())
        outcomes = map(improvement, 1 - losses, rows[f"{comparison}_p"])
        found.append(
            by_majority(
                text, outcomes, _EVIDENCE, days, count=days, model=model, ratio=losses.mean()
            )
        )
    return found
