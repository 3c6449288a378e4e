# b3vol: from raw B3 trades to the tables of Brazilian volatility studies.
#
# Settings come from config.yaml, or from --configfile; config/README.md lists them all.


include: "workflow/rules/stages.smk"


report: "workflow/report/workflow.rst"


rule all:
    input:
        rules.publish.output.stamp,
