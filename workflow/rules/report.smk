rule draft_report:
    """Join the studies' claims and exhibits, the data's quality and the provenance in one page."""
    input:
        session.inputs("report"),
    output:
        page=f"{DRAFTS}/report.html",
        claims=summary_file(f"{DRAFTS}/claims.csv", "claims"),
    log:
        f"{RESULTS}/logs/report.log",
    params:
        job=session.arguments,
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("report")
