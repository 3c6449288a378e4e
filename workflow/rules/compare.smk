rule compare:
    """Run a paper's tests and bootstraps."""
    input:
        session.inputs("compare/{study}/{analysis}/{tickers}/{batch}"),
    output:
        directory(f"{RESULTS}/{{study}}/work/compare/{{analysis}}/{{tickers}}/{{batch}}"),
    log:
        f"{RESULTS}/logs/compare/{{study}}/{{analysis}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("compare/{study}/{analysis}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("analyse")
