#   retrieve | fetch | simulate -> ingest -> check -> clean -> aggregate -> estimate -> compare
#                                                          \-> bars -> model ------------|
#                                publish <- draft_report, draft_ledger <- draft_exhibits_<study>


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
