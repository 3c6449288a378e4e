# Snakemake applies this profile unless the command line says otherwise.
cores: all
scheduler: greedy
rerun-incomplete: true
# The workflow takes its own lock, which a killed run does not leave behind.
nolock: true
