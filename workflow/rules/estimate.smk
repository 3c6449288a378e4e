use rule b3vol_job as estimate with:
    """Compute each day's realized measures, or the reason that one is missing."""
    input:
        trades=cleaned_data,
        # Empty for a study that does not aggregate.
        grid=from_stage("aggregate", rules.aggregate.output.grid),
        after=checked_dataset,
    output:
        measures=work("estimate"),
    params:
        task=task("estimate", stage_settings("estimate")),
    log:
        log("estimate/{study}/{tickers}/{batch}"),
