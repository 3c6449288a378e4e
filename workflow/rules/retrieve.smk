rule retrieve:
    """Copy a registered public file from B3VOL_DATA or download it, and verify its checksum."""
    localrule: True
    input:
        session.inputs("{file}"),
    output:
        # Updated, so that Snakemake never discards a download that may not be repeatable.
        update("resources/public/{file}"),
    log:
        "resources/logs/{file}.log",
    params:
        job=session.arguments,
    priority: RETRIEVING
    resources:
        mem_mb=memory(200),
    conda:
        ENVIRONMENT
    shell:
        command("retrieve")


rule assemble_ibovespa:
    """Join the Ibovespa's exact closes to its dates, checking that the two files agree."""
    input:
        session.inputs("assembled/ibovespa"),
    output:
        "resources/assembled/ibovespa.csv",
    log:
        "resources/logs/assembled/ibovespa.log",
    params:
        job=session.arguments,
    priority: RETRIEVING
    resources:
        mem_mb=memory(500),
    conda:
        ENVIRONMENT
    shell:
        command("assemble")


rule repair_petr4:
    """Retrieve a month of PETR4's trades, repair their stamps, and check them against the daily file."""
    localrule: True
    input:
        session.inputs("repaired/{period}"),
    output:
        out="resources/repaired/{period}.parquet",
        checks="resources/repaired/{period}.checks.csv",
    log:
        "resources/logs/repaired/{period}.log",
    params:
        job=session.arguments,
    priority: RETRIEVING
    resources:
        mem_mb=memory(500),
    conda:
        ENVIRONMENT
    shell:
        command("repair")


rule fetch:
    """Download a ticker's recent days from B3 into the archive, and list what the archive holds."""
    localrule: True
    input:
        session.inputs("fetch/{dataset}/{tickers}/{batch}"),
    output:
        # The archive itself is no output, so that Snakemake never removes a file from it.
        f"{RESULTS}/data/{{dataset}}/fetched/{{tickers}}/{{batch}}.listing",
    log:
        f"{RESULTS}/logs/fetch/{{dataset}}/{{tickers}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("fetch/{dataset}/{tickers}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("fetch")
