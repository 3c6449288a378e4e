rule clean:
    """Flag the Brownlees-Gallo outliers in price and quantity."""
    input:
        session.inputs("clean/{study}/{tickers}/{batch}"),
    output:
        f"{RESULTS}/{{study}}/work/clean/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/clean/{{study}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("clean")
