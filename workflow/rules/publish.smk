use rule b3vol_light_job as publish with:
    """Check every job's receipt, put all the drafts in place at once, and clear outdated results."""
    localrule: True
    input:
        # These two follow from every study's exhibits and from the data's quality.
        ledger=rules.draft_ledger.output.table,
        page=rules.draft_report.output.page,
        skipped=rules.draft_quality.input.skipped,
    output:
        stamp=touch(plan.stamp),
    params:
        task=task("publish", plan.publish_settings()),
    log:
        log("publish"),


# The drafts that can be put in place alone, by the name of the rule that does it.
PUBLISHED_PARTS = {
    "quality": drafts_among(rules.draft_quality.output),
    "ledger": drafts_among(rules.draft_ledger.output),
    "report_page": drafts_among(rules.draft_report.output),
}
for study_plan in plan.studies.values():
    if f"{DRAFTS}/{study_plan.name.lower()}" in sum(PUBLISHED_PARTS.values(), []):
        refuse(f"studies.{study_plan.name}: that name is a file of the run itself; choose another")
    PUBLISHED_PARTS[f"exhibits_{study_plan.rule_suffix}"] = sum(study_plan.exhibit_files(DRAFTS).values(), [])

for part_name, part_drafts in PUBLISHED_PARTS.items():

    rule:
        """Put some drafts in place. It runs only if it, or one of its files, is asked for."""
        name:
            part_name
        localrule: True
        input:
            drafts=part_drafts,
            # The ledger and the report speak for every study's tables, so those come with them.
            after=rules.publish.output.stamp if part_name in ("ledger", "report_page") else [],
        output:
            # Updated, so that a failure leaves the earlier ones.
            files=[update(session.results.published(draft)) for draft in part_drafts],
        params:
            **RUNNER,
            task=task("publish", plan.publish_settings()),
        log:
            log(f"publish/{part_name}"),
        resources:
            **LIGHT,
        conda:
            ENVIRONMENT
        shell:
            RUN_SCRIPT
