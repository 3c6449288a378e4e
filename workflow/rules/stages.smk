#   retrieve | simulate -> ingest -> check -> clean -> aggregate -> estimate -> compare -> exhibits
#                                                   \-> bars -> model -----------------/      |
#                                                                      publish <- report <- ledger


include: "common.smk"
include: "retrieve.smk"
include: "simulate.smk"
include: "ingest.smk"
include: "clean.smk"
include: "aggregate.smk"
include: "estimate.smk"
include: "compare.smk"
include: "model.smk"
include: "exhibits.smk"
include: "ledger.smk"
include: "report.smk"
include: "publish.smk"


report: "../report/workflow.rst"
