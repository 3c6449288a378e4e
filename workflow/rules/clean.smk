use rule b3vol_job as clean with:
    """Flag the Brownlees-Gallo outliers in price and quantity."""
    input:
        trades=rules.ingest.output.data,
        after=checked_dataset,
    output:
        trades=shared_work("clean"),
    params:
        task=task("clean", stage_settings("clean")),
    log:
        log("clean/{dataset}/{recipe}/{tickers}/{batch}"),
