rule simulate:
    """Write one simulated ticker's NEG files, and each day's true variance."""
    output:
        raw=directory(f"{RESULTS}/data/{{dataset}}/raw/{{tickers}}/{{batch}}"),
        truth=f"{RESULTS}/data/{{dataset}}/truth/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/simulate/{{dataset}}/{{tickers}}/{{batch}}.log",
    params:
        job=lambda w: plan.simulate(w.dataset, w.tickers, w.batch),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.simulate {params.job:q} --raw {output.raw:q} --truth {output.truth:q}"
        " --log {log:q}"
