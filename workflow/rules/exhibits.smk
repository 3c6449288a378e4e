# One rule per paper, since each has its own tables and figures.
for paper, names in plan.papers().items():

    rule:
        name:
            f"exhibits_{paper}"
        input:
            results=lambda w: study(w).analysis_folders(),
            trades=lambda w: study(w).stage_files("clean", "all", "all"),
            counts=lambda w: study(w).counts(),
        output:
            **plan.exhibit_patterns(paper),
            scored=f"{RESULTS}/{{study}}/work/ledger.parquet",
        wildcard_constraints:
            study=one_of(names),
        log:
            f"{RESULTS}/logs/exhibits/{{study}}.log",
        params:
            job=lambda w: study(w).exhibits(),
        threads: 1
        resources:
            mem_mb=1000,
        conda:
            ENVIRONMENT
        shell:
            "python -m scripts.exhibits {params.job:q} --results {input.results:q}"
            " --trades {input.trades:q} --counts {input.counts:q}"
            " --values {output.scored:q} --log {log:q}"
