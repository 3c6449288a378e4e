rule simulate:
    """Write one simulated ticker's NEG files, and each day's true variance."""
    input:
        session.inputs("simulate/{dataset}/{tickers}/{batch}"),
    output:
        raw=directory(f"{RESULTS}/data/{{dataset}}/raw/{{tickers}}/{{batch}}"),
        truth=f"{RESULTS}/data/{{dataset}}/truth/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/simulate/{{dataset}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("simulate/{dataset}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("simulate")
