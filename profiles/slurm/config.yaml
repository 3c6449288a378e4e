# snakemake --profile profiles/slurm. Add your site's slurm_partition and slurm_account below.
executor: slurm
jobs: 100
latency-wait: 60
retries: 1
default-resources:
  runtime: 60 # minutes per step
# A batch's steps last seconds each, so they share one submission, and so do several batches.
groups:
  clean: days
  aggregate: days
  estimate: days
  bars: days
group-components:
  days: 12
