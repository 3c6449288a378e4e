use rule b3vol_job as simulate with:
    """Write one simulated ticker's NEG files, and each day's true variance."""
    output:
        raw=directory(f"{RESULTS}/data/{{dataset}}/raw/{{ticker}}/{{batch}}"),
        truth=f"{RESULTS}/data/{{dataset}}/truth/{{ticker}}/{{batch}}.parquet",
    params:
        task=task("simulate", lambda w: plan.datasets[w.dataset].simulate_settings(w.ticker, w.batch)),
    log:
        log("simulate/{dataset}/{ticker}/{batch}"),
