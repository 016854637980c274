from macrobeliefs.estimation.stages import chains
from macrobeliefs.workflow.job import job

with job(snakemake):
    chains.run(snakemake.params.estimation, int(snakemake.wildcards.number))
