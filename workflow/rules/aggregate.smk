rule aggregate:
    """Put the trades on a clock grid, by six price rules and two schemes."""
    input:
        trades=rules.clean.output,
    output:
        f"{RESULTS}/{{study}}/work/aggregate/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/aggregate/{{study}}/{{tickers}}/{{batch}}.log",
    params:
        job=lambda w: study(w).stage("aggregate"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.aggregate {params.job:q} --trades {input.trades:q}"
        " --out {output:q} --log {log:q}"


rule bars:
    """Build bars of the study's length from trades or from shorter bars."""
    input:
        days=rules.clean.output,
    output:
        f"{RESULTS}/{{study}}/work/bars/{{tickers}}/{{batch}}.parquet",
    log:
        f"{RESULTS}/logs/bars/{{study}}/{{tickers}}/{{batch}}.log",
    params:
        job=lambda w: study(w).stage("bars"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.bars {params.job:q} --days {input.days:q}"
        " --out {output:q} --log {log:q}"
