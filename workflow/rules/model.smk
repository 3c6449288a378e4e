rule model:
    """Fit a paper's models, and forecast with them."""
    input:
        session.inputs("model/{study}/{analysis}/{tickers}/{batch}"),
    output:
        directory(f"{RESULTS}/{{study}}/work/model/{{analysis}}/{{tickers}}/{{batch}}"),
    log:
        f"{RESULTS}/logs/model/{{study}}/{{analysis}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("model/{study}/{analysis}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("analyse")
