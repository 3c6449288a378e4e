rule report_page:
    """Join the studies' claims and exhibits, the data's quality and the provenance in one page."""
    input:
        sections=expand(f"{RESULTS}/{{study}}/work/section.json", study=plan.studies),
        quality=rules.quality.output.table,
        flags=rules.quality.output.flags,
        checksums=plan.checksums(),
        ledger=rules.ledger.output,
    output:
        page=f"{RESULTS}/report.html",
        claims=summary_file(f"{RESULTS}/claims.csv", "claims"),
    log:
        f"{RESULTS}/logs/report.log",
    params:
        job=lambda w: plan.job("report", config=config),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.report {params.job:q} --sections {input.sections:q}"
        " --quality {input.quality:q} --flags {input.flags:q} --checksums {input.checksums:q}"
        " --out {output.page:q} --claims {output.claims:q} --log {log:q}"
