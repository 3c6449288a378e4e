rule clean:
    """Flag the Brownlees-Gallo outliers in price and quantity."""
    input:
        trades=lambda w: study(w).ingested(w.tickers, w.batch),
    output:
        f"{RESULTS}/{{study}}/work/clean/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/clean/{{study}}/{{tickers}}/{{batch}}.log",
    params:
        job=lambda w: study(w).first_stage("clean", w.tickers, w.batch),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.clean {params.job:q} --trades {input.trades:q}"
        " --out {output:q} --log {log:q}"
