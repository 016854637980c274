from macrobeliefs.workflow.job import job
from macrobeliefs.workflow.jobs import tables

with job(snakemake):
    tables.run(snakemake.params.study)
