# The files' stem, 1, is part of the stored format.
INGESTED = f"{RESULTS}/data/{{dataset}}/ingested/{{batch}}/1"


use rule b3vol_job as ingest with:
    """Read a batch of raw files once, for all tickers, and count every row by its fate."""
    input:
        # Snakemake cannot take some file names, so `task` gets the full list too.
        raw=declarable(raw_files),
    output:
        data=f"{INGESTED}.parquet",
        counts=f"{INGESTED}.counts.parquet",
        days=f"{INGESTED}.days.parquet",
        checksums=f"{INGESTED}.sha256",
        index=f"{INGESTED}.index.json",
    params:
        task=task("ingest", ingest_settings, raw=raw_files),
    log:
        log("ingest/{dataset}/{batch}"),


use rule b3vol_light_job as check with:
    """Stop if a file was unreadable, or a study's tickers or days are not in the data."""
    localrule: True
    input:
        indexes=lambda wildcards: all_batches(rules.ingest.output.index, [wildcards.dataset]),
    output:
        skipped=f"{RESULTS}/data/{{dataset}}/skipped.json",
    params:
        task=task("check", plan.check_settings),
    log:
        log("check/{dataset}"),
