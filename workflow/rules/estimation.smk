# A rule for each stage of an estimation, such as mode, chains, mdd, summary and forecasts.

from macrobeliefs.estimation.stages import STAGES

for stage in STAGES.values():

    rule:
        name:
            stage.name
        input:
            flow.stage_inputs(stage),
        output:
            [f"{VARIANT}/{file}" for file in stage.outputs],
        log:
            f"{VARIANT}/logs/{stage.job}.log",
        conda:
            ENVIRONMENT
        resources:
            **flow.resources(stage.name),
        params:
            estimation=flow.estimation,
            digest=flow.stage_digest(stage.name),
            script=script_digest("stage"),
        script:
            "../scripts/stage.py"
