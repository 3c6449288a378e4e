rule estimate:
    """Compute each day's realized measures, or the reason that one is missing."""
    input:
        trades=rules.clean.output,
        prices=lambda w: study(w).stage_files("aggregate", w.tickers, w.batch),
    output:
        f"{RESULTS}/{{study}}/work/estimate/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/estimate/{{study}}/{{tickers}}/{{batch}}.log",
    params:
        job=lambda w: study(w).stage("estimate"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.estimate {params.job:q} --trades {input.trades:q} --prices {input.prices:q}"
        " --out {output:q} --log {log:q}"
