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


rule assemble_ibovespa:
    """Join the Ibovespa's exact closes to its dates, checking that the two files agree."""
    input:
        exact="resources/public/daily/ipeadata_d.rda",
        dated="resources/public/daily/ibovespa_diario.csv",
    output:
        "resources/assembled/ibovespa.csv",
    log:
        "resources/logs/assembled/ibovespa.log",
    params:
        job=lambda w: plan.job("assemble"),
    threads: 1
    resources:
        mem_mb=500,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.assemble {params.job:q} --exact {input.exact:q} --dated {input.dated:q}"
        " --out {output:q} --log {log:q}"


rule fetch:
    """Download a ticker's recent days from B3 into the archive, and list what the archive holds."""
    localrule: True
    output:
        # The archive itself is no output, so that Snakemake never removes a file from it.
        f"{RESULTS}/data/{{dataset}}/fetched/{{tickers}}/{{batch}}.listing",
    log:
        f"{RESULTS}/logs/fetch/{{dataset}}/{{tickers}}/{{batch}}.log",
    params:
        job=lambda w: plan.fetch(w.dataset, w.tickers, w.batch),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        "python -m scripts.fetch {params.job:q} --out {output:q} --log {log:q}"
