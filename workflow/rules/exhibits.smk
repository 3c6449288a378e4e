# What the rules of the report take from each study.
SCORED_VALUES = f"{RESULTS}/{{study}}/work/ledger.parquet"
REPORT_SECTION = f"{RESULTS}/{{study}}/work/section.json"

# One rule for each study, since its paper and its tickers decide which files there are. Such a rule
# cannot `use` the template, which takes only fixed names.
for study_plan in plan.studies.values():

    rule:
        """Draw a study's tables and figures, which its exhibits.csv lists, and score them."""
        name:
            f"draft_exhibits_{study_plan.rule_suffix}"
        input:
            results=analysed(study_plan),
            trades=cleaned_data({"study": study_plan.name}) if study_plan.settings.DRAWS_TRADES else [],
        output:
            **with_captions(study_plan.exhibit_files(DRAFTS), study_plan, plan.config.language),
            values=SCORED_VALUES.format(study=study_plan.name),
            section=REPORT_SECTION.format(study=study_plan.name),
        params:
            **RUNNER,
            task=task("exhibits", study_plan.exhibit_settings(DRAFTS, plan.config.language)),
        log:
            log(f"exhibits/{study_plan.name}"),
        # After the analyses, and the study with the most figures first, so that no long job is left last.
        priority: -1 / (1 + len(study_plan.exhibit_files(DRAFTS)["figures"]))
        resources:
            **HEAVY,
        conda:
            ENVIRONMENT
        shell:
            RUN_SCRIPT
