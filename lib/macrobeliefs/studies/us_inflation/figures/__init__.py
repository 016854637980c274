"""The study's figures: of the fit, of the government's beliefs, and of simulated futures."""

from macrobeliefs.studies.us_inflation.figures.beliefs import (
    belief_ellipses,
    sacrifice_ratios,
    step_on_the_gas,
)
from macrobeliefs.studies.us_inflation.figures.fit import (
    one_step,
    one_step_bands,
    random_walk,
    two_years,
    unrestricted_fit,
)
from macrobeliefs.studies.us_inflation.figures.simulations import (
    dynamic_forecasts,
    equilibrium_paths,
    escapes,
    long_simulations,
)

__all__ = ["one_step", "one_step_bands", "random_walk", "two_years", "unrestricted_fit"]
__all__ += ["belief_ellipses", "sacrifice_ratios", "step_on_the_gas"]
__all__ += ["dynamic_forecasts", "equilibrium_paths", "escapes", "long_simulations"]
