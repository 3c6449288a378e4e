"""What the Snakemake rules need: the plan, the receipts that judge it, and the job runner."""
