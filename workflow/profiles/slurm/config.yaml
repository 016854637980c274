# snakemake --profile workflow/profiles/slurm --config effort=paper
# Each rule's time and memory are in resources.yaml. See docs/how-to/clusters.md.
executor: slurm
jobs: 100
retries: 3        # a job that was cancelled or ran out of time goes on from its checkpoint
latency-wait: 60  # seconds for a file to appear on a shared disk
local-cores: 1
