"""What the Snakemake rules need: the plan of jobs, fingerprints and the job runner."""
