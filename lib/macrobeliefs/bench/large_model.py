"""A generated model of the size that central banks use: 200 variables, of which 100 are states."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.bench.problems import Problem
from macrobeliefs.model.dynare.reader import read_model
from macrobeliefs.storage.files import write_text

_REGIONS, _OBSERVED_REGIONS, _PERIODS = 20, 4, 160
_VARIABLES = ("y", "pi", "r", "u", "v", "real", "hours", "wage", "cost", "exports")
_SHOCKS = {"e_u": 0.4, "e_v": 0.15, "e_r": 0.2}
_EQUATIONS = """
y{i} = habit*y{i}(-1) + (1 - habit)*y{i}(+1) - real{i}/tau + openness*exports{i} + u{i};
pi{i} = iota*pi{i}(-1) + 0.99*(1 - iota)*pi{i}(+1) + {slope:.3f}*kappa*cost{i} + v{i};
r{i} = rho_r*r{i}(-1) + (1 - rho_r)*(phi_pi*pi{i} + phi_y*y{i}) + e_r{i};
real{i} = r{i} - pi{i}(+1);
hours{i} = y{i}/0.7;
wage{i} = hours{i} + tau*y{i};
cost{i} = wage{i} + hours{i} - y{i};
exports{i} = (y{left} + y{right})/2 - y{i};
u{i} = rho_u*u{i}(-1) + e_u{i};
v{i} = rho_v*v{i}(-1) + e_v{i};
"""
_PRIORS = {  # the shape, the mean and the standard deviation
    "habit": ("beta", 0.4, 0.1),
    "tau": ("gamma", 2.0, 0.5),
    "openness": ("beta", 0.2, 0.05),
    "iota": ("beta", 0.3, 0.1),
    "kappa": ("gamma", 0.02, 0.01),
    "rho_r": ("beta", 0.75, 0.1),
    "phi_pi": ("gamma", 1.7, 0.2),
    "phi_y": ("gamma", 0.3, 0.1),
    "rho_u": ("beta", 0.8, 0.1),
    "rho_v": ("beta", 0.5, 0.1),
}


def regional_model(regions: int, observed: int) -> str:
    """New Keynesian economies in a ring, each of which trades with its two neighbours.

    A region has ten variables, five states and three shocks. Output, inflation and the interest
    rate of `observed` regions are data, so there are more shocks than observables.
    """
    every, seen = range(regions), range(0, regions, regions // observed)
    equations = (
        _EQUATIONS.format(
            i=i, left=(i - 1) % regions, right=(i + 1) % regions, slope=1 + i / regions
        )
        for i in every
    )
    lines = [
        f"var {' '.join(f'{name}{i}' for i in every for name in _VARIABLES)};",
        f"varexo {' '.join(f'{name}{i}' for i in every for name in _SHOCKS)};",
        f"parameters {' '.join(_PRIORS)};",
        *(f"{name} = {mean};" for name, (_, mean, _) in _PRIORS.items()),
        "model(linear);",
        *equations,
        "end;\nshocks;",
        *(f"var {name}{i}; stderr {sd};" for i in every for name, sd in _SHOCKS.items()),
        "end;\nestimated_params;",
        *(f"{name}, {shape}_pdf, {mean}, {sd};" for name, (shape, mean, sd) in _PRIORS.items()),
        "end;",
        f"varobs {' '.join(f'{name}{i}' for i in seen for name in _VARIABLES[:3])};",
    ]
    return "\n".join(lines) + "\n"


@contextmanager
def large_model() -> Iterator[Problem]:
    """The model at its prior means, on data drawn there. Its file lasts as long as the block."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "regions.mod")
        write_text(file, regional_model(_REGIONS, _OBSERVED_REGIONS))
        model = read_model(file)
        data = pd.DataFrame(np.nan, range(_PERIODS), list(model.observables))
        problem = Problem(model, data, np.array([mean for _, mean, _ in _PRIORS.values()]))
        data[:] = problem.likelihood().simulate(problem.point, np.random.default_rng(0))
        yield problem
