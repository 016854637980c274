from pathlib import Path

from macrobeliefs.workflow.job import job
from macrobeliefs.workflow.jobs.page import study_page

with job(snakemake):
    study_page(snakemake.params.study, Path(snakemake.output[0]))
