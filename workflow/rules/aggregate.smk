rule aggregate:
    """Put the trades on a clock grid, by six price rules and two schemes."""
    input:
        session.inputs("aggregate/{study}/{tickers}/{batch}"),
    output:
        f"{RESULTS}/{{study}}/work/aggregate/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/aggregate/{{study}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("aggregate/{study}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("aggregate")


rule bars:
    """Build bars of the study's length from trades or from shorter bars."""
    input:
        session.inputs("bars/{dataset}/{recipe}/{tickers}/{batch}"),
    output:
        f"{RESULTS}/data/{{dataset}}/work/bars/{{recipe}}/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/bars/{{dataset}}/{{recipe}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("bars/{dataset}/{recipe}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("bars")
