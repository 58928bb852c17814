# Each rule asks for its own threads, memory and run time. Add your site's names to the command:
#   --default-resources slurm_account=ACCOUNT slurm_partition=PARTITION
executor: slurm
jobs: 200
rerun-incomplete: true
scheduler: greedy
latency-wait: 60
retries: 2  # a seed that ran out of time goes on from its saved state
slurm-status-command: squeue  # works without an accounting database
