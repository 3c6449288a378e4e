#   retrieve | fetch | simulate -> ingest -> check -> [clean] -> [aggregate] -> [estimate] -> compare
#                                                            \-> [bars] -> model ------------------|
#                                        publish <- draft_report, draft_ledger <- draft_exhibits_<study>
#
# A study runs a stage in brackets only if its `stages()` lists it, and `clean` only with a filter.
# That is in settings.py, under src/b3vol/papers/<paper>/ or src/b3vol/studies/<study>/.
# docs/exhibits.md says which rules and which code make each table.


include: "common.smk"
include: "inputs.smk"
include: "template.smk"
include: "retrieve.smk"
include: "simulate.smk"
include: "ingest.smk"
include: "clean.smk"
include: "aggregate.smk"
include: "estimate.smk"
include: "analyse.smk"
include: "exhibits.smk"
include: "report.smk"
include: "publish.smk"
