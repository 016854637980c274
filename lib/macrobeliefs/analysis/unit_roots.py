"""Variables with a unit root, whose forecasts a scheme distorts in ways that are rarely meant."""

from collections.abc import Sequence

import numpy as np

from macrobeliefs.analysis.shocks.resting import lasting_axes
from macrobeliefs.failures import OK
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.model.structure import build_structure
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.solvers.rational import solve_rational


def integrated(likelihood: ModelLikelihood, point: Floats, names: Sequence[str]) -> list[str]:
    """Those of the variables that have a unit root in the rational solution, if there is one."""
    program = likelihood.program
    structure, code = build_structure(program, likelihood.values_at(point))
    law, solved = solve_rational(structure, program.lagged, program.leading)
    if code != OK or solved != OK or not len(program.lagged):
        return []
    lasting = law.transition @ lasting_axes(law.transition[None, program.lagged])
    sizes = dict(zip(likelihood.model.variables, np.linalg.norm(lasting, axis=1), strict=True))
    return [name for name in names if sizes.get(name, 0.0) > 1e-6]
