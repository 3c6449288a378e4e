rule compare:
    """Run a paper's tests and bootstraps."""
    input:
        lambda w: study(w).analysis_inputs(w.analysis, w.tickers, w.batch),
    output:
        directory(f"{RESULTS}/{{study}}/work/compare/{{analysis}}/{{tickers}}/{{batch}}"),
    log:
        f"{RESULTS}/logs/compare/{{study}}/{{analysis}}/{{tickers}}/{{batch}}.log",
    params:
        job=lambda w: study(w).analysis(w.analysis),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.analyse {params.job:q} --inputs {input:q} --out {output:q} --log {log:q}"
