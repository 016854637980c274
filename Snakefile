# Data, estimation and report for every study in config/. See docs/workflow.md.

from macrobeliefs.workflow.rules import Workflow


configfile: "config/config.yaml"


flow = Workflow.start(config, workflow)

ENVIRONMENT = flow.environment(workflow)
STUDY = f"{flow.root}/{{study}}"
VARIANT = f"{STUDY}/{{variant}}"


wildcard_constraints:
    study=r"\w+",
    variant=r"\w+",
    number=r"\d+",


onstart:
    flow.lock()


rule all:
    default_target: True
    input:
        flow.page("index"),


include: "workflow/rules/data.smk"
include: "workflow/rules/inference.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/report.smk"
