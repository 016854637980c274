from macrobeliefs.estimation.stages import STAGES
from macrobeliefs.workflow.job import job

with job(snakemake):
    STAGES[snakemake.rule].run(snakemake.params.estimation, dict(snakemake.wildcards))
