"""A model's steady state and roots."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.linalg import eigvals

from macrobeliefs.errors import InputError
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, Structure
from macrobeliefs.model.tape import evaluate


def steady_state(model: Model, values: Mapping[str, float]) -> pd.Series:
    """The level of each declared variable, also under `loglinear`, at all the model's `values`."""
    steady = model.steady
    holds = np.isfinite(evaluate(list(steady.requirements.values()), values))
    causes = [cause for cause, is_met in zip(steady.requirements, holds, strict=True) if not is_met]
    if causes:
        more = f"; and {len(causes) - 3} more" if causes[3:] else ""
        raise InputError(f"there is no steady state: {'; '.join(causes[:3])}{more}.", model.file)
    levels = pd.Series(evaluate(list(steady.levels.values()), values), list(steady.levels))
    if not steady.linearised:
        levels = _nearest_rest(model, values, levels.reindex(model.variables).fillna(0.0))
    declared = [name for name in model.variables if name.isidentifier()]
    return (levels[declared] + 0.0).rename("steady_state").rename_axis("variable")


def _nearest_rest(model: Model, values: Mapping[str, float], given: pd.Series) -> pd.Series:
    """Linear equations at rest. With a unit root they have many solutions, or none."""
    size, column = len(given), {name: j for j, name in enumerate(model.variables)}
    cells = [(i, size, row.constant) for i, row in enumerate(model.equations)]
    for i, row in enumerate(model.equations):
        cells += [(i, column[name], c) for (name, _), c in row.terms.items() if name in column]
    rows, columns, expressions = zip(*cells, strict=True)
    table = np.zeros((size, size + 1))
    np.add.at(table, (rows, columns), evaluate(expressions, values))
    if not np.isfinite(table).all():
        raise InputError("there is no steady state: a coefficient is undefined.", model.file)
    matrix, constant = table[:, :size], table[:, size]
    levels = given - np.linalg.lstsq(matrix, matrix @ given + constant, rcond=1e-13)[0]
    if (abs(matrix @ levels + constant) > 1e-8 * (1 + abs(constant).max())).any():
        raise InputError("there is no steady state: a unit root has a drift.", model.file)
    return levels.mask(abs(levels) < 1e-14 * abs(levels).max(), 0.0)


def roots(program: Program, structure: Structure) -> np.ndarray:
    """A root for each variable with a lag and each with a lead, the smallest first.

    They are the generalised eigenvalues λ of A₀ x = A₁ s(-1) + B x(+1), where x(+1) = λ x. A unique
    stable solution needs as many outside the unit circle as there are variables with a lead
    (Blanchard and Kahn 1980).
    """
    n, b = program.size, len(program.lagged)
    now, later = np.zeros((n + b, n + b)), np.zeros((n + b, n + b))
    now[:n], later[:n, b + program.leading] = (
        np.hstack([-structure.lag, structure.current]),
        structure.lead,
    )
    now[n + np.arange(b), b + program.lagged] = later[n + np.arange(b), np.arange(b)] = 1.0
    scales = np.maximum(abs(now).max(axis=1), abs(later).max(axis=1)).clip(1e-300)[:, None]
    found = eigvals(now / scales, later / scales)
    found[~(abs(found) < 1e12)] = np.inf
    return found[np.argsort(abs(found), kind="stable")][: b + len(program.leading)]
