use rule b3vol_job as draft_quality with:
    """Account for every row and column read, and flag the days that look wrong."""
    input:
        counts=all_batches(rules.ingest.output.counts, plan.datasets),
        days=all_batches(rules.ingest.output.days, plan.datasets),
        indexes=all_batches(rules.ingest.output.index, plan.datasets),
        skipped=expand(rules.check.output.skipped, dataset=plan.datasets),
        actions=declarable(all_splits_and_dividends),
    output:
        rows=f"{DRAFTS}/rows.csv",
        account=f"{DRAFTS}/account.csv",
        table=summary_table("quality"),
        flags=f"{DRAFTS}/quality_days.csv",
        volatility=f"{RESULTS}/.b3vol/volatility.json",
    params:
        task=task("quality", plan.quality_settings(), actions=all_splits_and_dividends),
    log:
        log("quality"),


use rule b3vol_job as draft_ledger with:
    """Gather every published number beside ours, with its verdict."""
    input:
        values=expand(SCORED_VALUES, study=plan.studies),
    output:
        table=summary_table("ledger"),
    params:
        task=task("ledger"),
    log:
        log("ledger"),


use rule b3vol_job as draft_report with:
    """Write the front page, and the pages of each paper, of the ledger and of the data."""
    input:
        sections=expand(REPORT_SECTION, study=plan.studies),
        quality=rules.draft_quality.output.table,
        flags=rules.draft_quality.output.flags,
        account=rules.draft_quality.output.account,
        volatility=rules.draft_quality.output.volatility,
        skipped=rules.draft_quality.input.skipped,
        checksums=all_batches(rules.ingest.output.checksums, plan.datasets),
    output:
        page=f"{DRAFTS}/report.html",
        linked=[f"{DRAFTS}/report-{page}.html" for page in plan.linked_pages],
        claims=summary_table("claims"),
        findings=summary_table("findings"),
    params:
        task=task("report", plan.report_settings()),
    log:
        log("report"),
