"""Studies, the plan of a run, and the jobs that Snakemake starts."""
