# One rule per study, since its paper and its tickers decide which files there are.
for name, study_plan in plan.studies.items():

    rule:
        name:
            exhibits_rule(name)
        input:
            results=study_plan.analysis_folders(),
            trades=study_plan.figure_data(),
            counts=study_plan.counts(),
        output:
            **exhibit_files(study_plan),
            scored=f"{study_plan.work}/ledger.parquet",
            section=f"{study_plan.work}/section.json",
        log:
            f"{RESULTS}/logs/exhibits/{name}.log",
        params:
            job=lambda w, study_plan=study_plan: study_plan.exhibits(),
        threads: 1
        resources:
            mem_mb=1000,
        conda:
            ENVIRONMENT
        shell:
            "python -m scripts.exhibits {params.job:q} --results {input.results:q}"
            " --trades {input.trades:q} --counts {input.counts:q} --values {output.scored:q}"
            " --section {output.section:q} --log {log:q}"
