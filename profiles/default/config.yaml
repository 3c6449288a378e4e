# Snakemake applies this profile unless the command line says otherwise.
cores: all
scheduler: greedy
rerun-incomplete: true
