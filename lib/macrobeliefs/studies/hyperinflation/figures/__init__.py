"""The study's figures: of the estimates, and of how the model works."""

from macrobeliefs.studies.hyperinflation.figures.estimates import (
    breakdowns,
    ergodic,
    mean_dynamics,
    predictions,
    regimes,
)
from macrobeliefs.studies.hyperinflation.figures.mechanism import (
    adaptive_and_rational,
    escape_event,
)

__all__ = ["breakdowns", "ergodic", "mean_dynamics", "predictions", "regimes"]
__all__ += ["adaptive_and_rational", "escape_event"]
