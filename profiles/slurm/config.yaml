# snakemake --profile profiles/slurm. Add your site's slurm_partition and slurm_account below.
executor: slurm
jobs: 100
cores: 4 # the most that one submission asks for
latency-wait: 60
retries: 2
default-resources:
  runtime: 60 * attempt**2 # minutes
# A batch's steps last seconds each, so they share one submission, and so do several batches.
groups:
  clean: days
  aggregate: days
  estimate: days
  bars: days
group-components:
  days: 12
set-resources:
  clean: {runtime: 4 * attempt**2}
  aggregate: {runtime: 4 * attempt**2}
  estimate: {runtime: 4 * attempt**2}
  bars: {runtime: 4 * attempt**2}
