rule ingest:
    """Read a batch of raw files once, for all tickers, and count every row by its fate."""
    input:
        session.inputs("ingest/{dataset}/{batch}"),
    output:
        data=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/1.parquet",
        counts=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/1.counts.parquet",
        days=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/1.days.parquet",
        checksums=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/1.sha256",
        index=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/1.index.json",
    log:
        f"{RESULTS}/logs/ingest/{{dataset}}/{{batch}}.log",
    params:
        job=session.arguments,
    priority: session.priority("ingest/{dataset}/{batch}")
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("ingest")


rule check:
    """Stop if a file was unreadable, or a study's tickers or days are not in the data."""
    localrule: True
    input:
        session.inputs("check/{dataset}"),
    output:
        f"{RESULTS}/data/{{dataset}}/skipped.json",
    log:
        f"{RESULTS}/logs/check/{{dataset}}.log",
    params:
        job=session.arguments,
    priority: session.priority("check/{dataset}")
    resources:
        mem_mb=memory(200),
    conda:
        ENVIRONMENT
    shell:
        command("check")


rule draft_quality:
    """Account for every row read, and flag the days that look wrong."""
    input:
        session.inputs("quality"),
    output:
        rows=f"{DRAFTS}/rows.csv",
        table=summary_file(f"{DRAFTS}/quality.csv", "quality"),
        flags=f"{DRAFTS}/quality_days.csv",
        volatility=f"{RESULTS}/.b3vol/volatility.json",
    log:
        f"{RESULTS}/logs/quality.log",
    params:
        job=session.arguments,
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("quality")
