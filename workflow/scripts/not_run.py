from macrobeliefs.errors import InputError
from macrobeliefs.workflow.job import job

with job(snakemake):
    raise InputError(
        f"the study {snakemake.rule} lacks data. They are listed at the end of this run."
    )
