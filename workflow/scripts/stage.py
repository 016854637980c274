from importlib import import_module

from macrobeliefs.workflow.job import job

with job(snakemake):
    import_module(f"macrobeliefs.estimation.stages.{snakemake.rule}").run(
        snakemake.params.estimation
    )
