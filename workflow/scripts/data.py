from macrobeliefs.workflow.job import job
from macrobeliefs.workflow.jobs.data import store_series
from macrobeliefs.workflow.jobs.simulated import simulated_records

with job(snakemake):
    study = snakemake.params.study
    is_real = study.config.data == "real"
    store_series(study, snakemake.params.data.records if is_real else simulated_records(study))
