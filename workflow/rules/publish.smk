rule publish:
    """Check every job's receipt, put all the drafts in place at once, and clear outdated results."""
    localrule: True
    input:
        session.inputs("publish"),
    output:
        touch(plan.stamp),
    log:
        f"{RESULTS}/logs/publish.log",
    params:
        job=session.arguments,
    resources:
        mem_mb=memory(200),
    conda:
        ENVIRONMENT
    shell:
        command("publish")


# These run only when a file or one of them is asked for by name, or is another workflow's input.
for name, (step, files) in published_parts().items():

    rule:
        name:
            name
        localrule: True
        input:
            session.inputs(f"publish/{step}"),
        output:
            **files,
        log:
            f"{RESULTS}/logs/publish/{step}.log",
        params:
            job=session.arguments,
        resources:
            mem_mb=memory(200),
        conda:
            ENVIRONMENT
        shell:
            command("publish")
