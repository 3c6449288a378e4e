use rule b3vol_job as aggregate with:
    """Put the trades on a clock grid, by six price rules and two schemes."""
    input:
        trades=cleaned_data,
        after=checked_dataset,
    output:
        grid=work("aggregate"),
    params:
        task=task("aggregate", stage_settings("aggregate")),
    log:
        log("aggregate/{study}/{tickers}/{batch}"),


use rule b3vol_job as bars with:
    """Build bars of the study's length from trades or from shorter bars."""
    input:
        prices=cleaned_data,
        after=checked_dataset,
    output:
        bars=shared_work("bars"),
    params:
        task=task("bars", stage_settings("bars")),
    log:
        log("bars/{dataset}/{recipe}/{tickers}/{batch}"),
