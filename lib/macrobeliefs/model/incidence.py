"""What follows from which variables appear in which equations."""

from collections.abc import Iterable

import numpy as np

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.model import Model


def forecast_variables(model: Model) -> list[str]:
    """The variables that appear with a lead."""
    leads = {name for equation in model.equations for name, shift in equation.terms if shift > 0}
    return [name for name in model.variables if name in leads]


def check_forecast(model: Model, names: Iterable[str]) -> None:
    """Refuse a name that is not that of a variable with a lead."""
    leading = forecast_variables(model)
    for name in names:
        if name not in leading:
            hint = did_you_mean(name, leading)
            raise InputError(f"'{name}' has no lead in {model.file}, so nobody forecasts it.{hint}")


def exogenous_variables(model: Model) -> list[str]:
    """The variables that follow from the shocks alone.

    Variables are paired with equations in which they appear undated. One is exogenous if its
    equation has no lead, and holds no variable that is not exogenous itself.
    """
    from scipy.sparse import csr_array  # slow to import, and most jobs never come here
    from scipy.sparse.csgraph import maximum_bipartite_matching

    incidence = [[(name, 0) in row.terms for name in model.variables] for row in model.equations]
    rows = maximum_bipartite_matching(csr_array(np.array(incidence, dtype=int)), perm_type="row")
    found = {name: int(row) for name, row in zip(model.variables, rows, strict=True) if row >= 0}
    while True:
        kept = {
            name: row
            for name, row in found.items()
            if all(
                other in model.shocks or (other in found and shift <= 0)
                for other, shift in model.equations[row].terms
            )
        }
        if kept == found:
            return list(found)
        found = kept


def shadow_variables(model: Model) -> list[str]:
    """The variables that are not measured, and that no measured variable moves.

    Such a shadow economy exists only on paper, like the one with flexible prices that defines an
    output gap. Each variable is paired with an equation, and is moved by the others in it.
    Measured are the observables, and the variables in an equation that merely defines one.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching, shortest_path

    present = [{name for name, _ in equation.terms} for equation in model.equations]
    incidence = np.array([[name in names for name in model.variables] for names in present])
    rows = maximum_bipartite_matching(csr_array(incidence), perm_type="row")
    if (rows < 0).any():
        return []
    uses = incidence[rows]
    follows = np.isfinite(shortest_path(csr_array(uses), unweighted=True))
    observed = np.isin(model.variables, model.observables)
    defined = observed & (incidence.sum(axis=0) == 1)
    measured = observed | uses[defined].any(axis=0)
    moved = follows[:, measured].any(axis=1)
    return [name for name, is_moved in zip(model.variables, moved, strict=True) if not is_moved]
