# b3vol: from raw B3 trades to the tables of Brazilian volatility studies.
#
#   retrieve | simulate -> ingest -> clean -> aggregate -> estimate -> compare -> exhibits
#                                          \-> bars -> model -----------------/      |
#                                                                        report <- ledger
#
# Settings come from config.yaml, or from --configfile; config/README.md lists them all.


include: "workflow/rules/common.smk"
include: "workflow/rules/retrieve.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/estimate.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/model.smk"
include: "workflow/rules/exhibits.smk"
include: "workflow/rules/ledger.smk"
include: "workflow/rules/report.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        plan.targets(),
