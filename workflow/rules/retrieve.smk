rule retrieve:
    """Copy a registered public file from B3VOL_DATA or download it, and verify its checksum."""
    localrule: True
    output:
        "resources/public/{file}",
    log:
        "resources/logs/{file}.log",
    params:
        job=lambda w: plan.retrieve(w.file),
    threads: 1
    resources:
        mem_mb=200,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.retrieve {params.job:q} --out {output:q} --log {log:q}"
