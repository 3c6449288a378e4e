"""Which of the jobs that are ready goes first. No result depends on it."""

from b3vol.workflow.plan import Plan

# Earlier stages go first, so that a bad file shows soon and no long job is left for the end.
_STAGES = [
    *("exhibits", "compare", "model", "estimate", "bars", "aggregate", "clean"),
    *("check", "ingest", "simulate", "fetch"),
]


def priorities(plan: Plan) -> dict[str, float]:
    """By the step's name. Among studies, the one with the most to draw has the longest way to go.

    One job of each kind goes ahead of the rest, so that two do not compile the same kernels.
    """
    figures = {name: len(s.exhibit_files("")["figures"]) for name, s in plan.studies.items()}
    found, begun = {}, set()
    for name in plan.steps:
        stage, owner, *_ = *name.split("/"), ""
        if stage in _STAGES:
            leads = stage != "exhibits" and (stage, owner) not in begun
            begun.add((stage, owner))
            size = 1 - 1 / (1 + figures.get(owner, 0))
            found[name] = leads * len(_STAGES) + _STAGES.index(stage) + size
    return found
