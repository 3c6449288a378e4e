rule draft_ledger:
    """Gather every published number beside ours, with its verdict."""
    input:
        session.inputs("ledger"),
    output:
        summary_file(f"{DRAFTS}/ledger.csv", "ledger"),
    log:
        f"{RESULTS}/logs/ledger.log",
    params:
        job=session.arguments,
    resources:
        mem_mb=memory(1000),
    conda:
        ENVIRONMENT
    shell:
        command("ledger")
