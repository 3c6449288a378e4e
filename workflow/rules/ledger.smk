rule ledger:
    """Gather every published number beside ours, with its verdict."""
    input:
        scored=expand(f"{RESULTS}/{{study}}/work/ledger.parquet", study=plan.studies),
    output:
        summary_file(f"{RESULTS}/ledger.csv", "ledger"),
    log:
        f"{RESULTS}/logs/ledger.log",
    params:
        job=lambda w: plan.job("ledger"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.ledger {params.job:q} --values {input.scored:q} --out {output:q}"
        " --log {log:q}"
