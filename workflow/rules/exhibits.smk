# One rule per study, since its paper and its tickers decide which files there are.
for name, study in plan.studies.items():

    rule:
        name:
            f"draft_{exhibits_rule(name)}"
        input:
            session.inputs(f"exhibits/{name}"),
        output:
            **drafted_exhibits(study),
            scored=f"{study.work}/ledger.parquet",
            section=f"{study.work}/section.json",
        log:
            f"{RESULTS}/logs/exhibits/{name}.log",
        params:
            job=session.arguments,
        priority: session.priority(f"exhibits/{name}")
        resources:
            mem_mb=memory(1000),
        conda:
            ENVIRONMENT
        shell:
            command("exhibits")
