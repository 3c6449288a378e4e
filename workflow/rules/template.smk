# What is the same in every rule. `use rule b3vol_job as <name> with:` adds what is its own.
#
# An input named `after` only orders the jobs: a change in it reruns nothing.


rule b3vol_job:
    """The template of every rule: it runs scripts/<script>.py, which leaves a receipt."""
    wildcard_constraints:
        dataset=r"[\w.-]+",
        study=r"[\w.-]+",
        analysis=r"\w+",
        recipe=r"[0-9a-f]+",
        ticker=r"[\w-]+",
        tickers=r"[\w-]+",
        batch=r"[\w-]+",
    params:
        **RUNNER,
    log:
        log("template"),
    resources:
        **HEAVY,
    conda:
        ENVIRONMENT
    shell:
        RUN_SCRIPT


use rule b3vol_job as b3vol_light_job with:
    """The same for a job that needs no numerical library, and so starts quickly on its own."""
    resources:
        **LIGHT,
