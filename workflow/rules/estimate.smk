rule estimate:
    """Compute each day's realized measures, or the reason that one is missing."""
    input:
        session.inputs("estimate/{study}/{tickers}/{batch}"),
    output:
        f"{RESULTS}/{{study}}/work/estimate/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/estimate/{{study}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("estimate/{study}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("estimate")
