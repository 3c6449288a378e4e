rule clean:
    """Flag the Brownlees-Gallo outliers in price and quantity, once for all who ask alike."""
    input:
        session.inputs("clean/{dataset}/{recipe}/{tickers}/{batch}"),
    output:
        f"{RESULTS}/data/{{dataset}}/work/clean/{{recipe}}/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/clean/{{dataset}}/{{recipe}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("clean/{dataset}/{recipe}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("clean")
