from macrobeliefs.workflow.job import job
from macrobeliefs.workflow.jobs import figures

with job(snakemake):
    figures.run(snakemake.params.study)
