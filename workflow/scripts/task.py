from macrobeliefs.estimation.estimation import generator
from macrobeliefs.workflow.job import job

with job(snakemake):
    task, study = snakemake.params.task, snakemake.params.study
    rng = generator(study.config.seed, f"{study.name}/{task.name}")
    task.function(list(task.inputs), list(task.outputs), rng, **task.arguments)
