# Data, estimation and report for every study in config/. See docs/reference/workflow.md.

from macrobeliefs.workflow.rules import Workflow
from macrobeliefs.workflow.scripts import script_digest

flow = Workflow.start(config, workflow)

ENVIRONMENT = flow.environment(workflow)
REPORT = flow.page("index")
STUDY = f"{flow.root.as_posix()}/{{study}}"
VARIANT = f"{STUDY}/{{variant}}"


wildcard_constraints:
    study=r"\w+",
    variant=r"\w+",
    number=r"\d+",
    replicate=r"(?:_\d+)?",


onstart:
    flow.lock()


include: "data.smk"
include: "estimation.smk"
include: "tasks.smk"
include: "report.smk"
