# Snakemake applies this profile unless the command line says otherwise.
scheduler: greedy
rerun-incomplete: true
# Each try has more memory. A job that refused its input refuses again at once.
retries: 2
# The workflow takes its own lock, which a killed run does not leave behind.
nolock: true
