use rule b3vol_light_job as retrieve with:
    """Copy a registered public file from B3VOL_DATA or download it, and verify its checksum."""
    localrule: True
    output:
        # Updated, so that Snakemake never discards a download that may not be repeatable.
        file=update(f"{RESOURCES}/public/{{file}}"),
    params:
        task=task("retrieve", lambda w: {"file": w.file, "sha256": public_files()[w.file].sha256}),
    log:
        log("retrieve/{file}", RESOURCES),


use rule b3vol_job as assemble_ibovespa with:
    """Join the Ibovespa's exact closes to its dates, checking that the two files agree."""
    input:
        undated=retrieved(UNDATED_IBOVESPA),
        dated=retrieved("daily/ibovespa_diario.csv"),
    output:
        closes=f"{RESOURCES}/assembled/ibovespa.csv",
    params:
        task=task("assemble"),
    log:
        log("assemble", RESOURCES),


use rule b3vol_job as repair_petr4 with:
    """Retrieve a month of PETR4's trades, repair their stamps, and check them against the daily file."""
    localrule: True
    input:
        daily=retrieved("daily/petr4_1d.csv"),
    output:
        trades=f"{RESOURCES}/repaired/{{period}}.parquet",
        checks=f"{RESOURCES}/repaired/{{period}}.checks.csv",
    params:
        task=task("repair", repair_settings),
    log:
        log("repair/{period}", RESOURCES),


use rule b3vol_light_job as fetch with:
    """Download a ticker's recent days from B3 into the archive, and list what the archive holds."""
    localrule: True
    output:
        # The archive itself is no output, so that Snakemake never removes a file from it.
        listing=f"{RESULTS}/data/{{dataset}}/fetched/{{ticker}}/{{batch}}.listing",
    params:
        task=task("fetch", lambda w: plan.datasets[w.dataset].fetch_settings(w.ticker, w.batch)),
    log:
        log("fetch/{dataset}/{ticker}/{batch}"),
