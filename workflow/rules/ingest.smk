rule ingest:
    """Read a batch of raw files once, for all tickers, and count every row by its fate."""
    input:
        lambda w: plan.raw(w.dataset, w.batch, w.lot),
    output:
        data=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/{{lot}}.parquet",
        counts=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/{{lot}}.counts.parquet",
        days=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/{{lot}}.days.parquet",
        checksums=f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/{{lot}}.sha256",
    log:
        f"{RESULTS}/logs/ingest/{{dataset}}/{{batch}}/{{lot}}.log",
    params:
        job=lambda w: plan.ingest(w.dataset, w.batch, w.lot),
        # Apart from the settings, as thousands of names would not fit in one argument.
        files=lambda w: plan.files(w.dataset, w.batch, w.lot),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.ingest {params.job:q} --files {params.files:q} --out {output.data:q}"
        " --counts {output.counts:q} --days {output.days:q}"
        " --checksums {output.checksums:q} --log {log:q}"


rule quality:
    """Account for every row read, and flag the days that look wrong."""
    input:
        plan.counts(),
    output:
        rows=f"{RESULTS}/rows.csv",
        table=summary_file(f"{RESULTS}/quality.csv", "quality"),
        flags=f"{RESULTS}/quality_days.csv",
    log:
        f"{RESULTS}/logs/quality.log",
    params:
        job=lambda w: plan.quality(),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.quality {params.job:q} --counts {input:q} --rows {output.rows:q}"
        " --table {output.table:q} --flags {output.flags:q} --log {log:q}"
