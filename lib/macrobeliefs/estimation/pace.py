"""What the progress display calls each stage, and how long it takes beside the others."""

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.stages import Stage, files
from macrobeliefs.progress import Step

# The cost of one job, roughly as in standard runs of the three-equation model.
_STEPS = {
    "search": Step("mode search", 4),
    "mode": Step("posterior mode", 0.3),
    "proposal": Step("proposal", 6),
    "chains": Step("chains", 3),
    "pool": Step("pooling replicates", 2),
    "mdd": Step("marginal data density", 3),
    "summary": Step("summary", 1),
    "forecasts": Step("forecasts", 20),
}


def job_step(stage: str, estimation: Estimation) -> Step:
    """A single replicate searches in the stage `mode`."""
    is_search = stage == "mode" and not estimation.is_replicated
    return _STEPS.get("search" if is_search else stage, Step(stage))


def stage_step(stage: Stage, estimation: Estimation) -> Step:
    """All jobs of the stage together."""
    name, cost = job_step(stage.name, estimation)
    return Step(name, cost * len(files(estimation, stage.outputs[:1])))
