# A study's `analyses()`, in its settings.py, names the module that each of these jobs runs, which
# of the two rules it belongs to, and which of that rule's inputs it `reads`.


use rule b3vol_job as compare with:
    """Run an analysis that summarises and tests the daily measures."""
    input:
        those_it_reads(
            clean=cleaned_data,
            aggregate=from_stage("aggregate", rules.aggregate.output.grid),
            estimate=from_stage("estimate", rules.estimate.output.measures),
        ),
        after=checked_dataset,
    output:
        frames=directory(f"{RESULTS}/{{study}}/work/compare/{{analysis}}/{{tickers}}/{{batch}}"),
    params:
        task=task("analyse", analysis_settings),
    log:
        log("compare/{study}/{analysis}/{tickers}/{batch}"),


use rule b3vol_job as model with:
    """Run an analysis that fits models and forecasts with them."""
    input:
        those_it_reads(
            clean=cleaned_data,
            bars=from_stage("bars", rules.bars.output.bars),
        ),
        actions=declarable(splits_and_dividends),
        after=checked_dataset,
    output:
        frames=directory(f"{RESULTS}/{{study}}/work/model/{{analysis}}/{{tickers}}/{{batch}}"),
    params:
        task=task("analyse", analysis_settings, actions=splits_and_dividends),
    log:
        log("model/{study}/{analysis}/{tickers}/{batch}"),
