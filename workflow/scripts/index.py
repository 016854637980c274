from pathlib import Path

from macrobeliefs.workflow.job import job
from macrobeliefs.workflow.jobs.page import index_page

with job(snakemake):
    index_page(snakemake.params.plan, Path(snakemake.output[0]))
