# A `digest` stands for the content that a job's result depends on: Snakemake reruns the job when
# it changes.


rule data:
    output:
        f"{STUDY}/data/series.json",
        f"{STUDY}/data/provenance.csv",
    log:
        f"{STUDY}/logs/data.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        study=flow.study,
        data=flow.data,
        digest=flow.data_digest,
        script=script_digest("data"),
    script:
        "../scripts/data.py"


# Samples of real data come from the plan, since most changes in the series leave them as they were.
# An `ancient` input will not do: Snakemake checks no digest below a job that it is about to rerun.
SIMULATED_SERIES = rules.data.output[0] if flow.plan.config.data == "simulated" else []


rule transform:
    input:
        SIMULATED_SERIES,
    output:
        f"{VARIANT}/observables.csv",
    log:
        f"{VARIANT}/logs/transform.log",
    priority: 1  # so that a test of identification can start before any search
    localrule: True
    params:
        digest=flow.sample_digest("samples"),
    run:
        flow.store_sample(wildcards)


rule forecast_samples:
    input:
        SIMULATED_SERIES,
    output:
        f"{VARIANT}/forecast_samples.csv",
    log:
        f"{VARIANT}/logs/forecast_samples.log",
    localrule: True
    params:
        digest=flow.sample_digest("forecast_samples"),
    run:
        flow.store_sample(wildcards, forecast=True)
