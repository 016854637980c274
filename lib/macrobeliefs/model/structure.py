"""The structural form  A₀ x = c + A₁ x(-1) + B E x(+1) + D ε  of a model, at given parameters."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import NO_STEADY_STATE, OK, UNDEFINED
from macrobeliefs.model.algebra.expressions import ZERO, Expression, parameter
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.model.tape import Tape, play, record
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import block, cholesky, product


class Structure(NamedTuple):
    """n variables, of which b appear lagged and f with a lead; k shocks; p observables.

    The shocks ε are independent with variance one: deviations and correlations are part of D.
    """

    current: Floats  # A₀ (n, n)
    lag: Floats  # A₁ (n, b), the columns of the lagged variables
    lead: Floats  # B (n, f), the columns of the variables with a lead
    impact: Floats  # D (n, k)
    constant: Floats  # c (n, 1)
    error: Floats  # (p, p), a square root of the measurement errors' covariance


class Program(NamedTuple):
    """All that a kernel needs to build a model's `Structure`."""

    tape: Tape
    # (entries, 2): row and column in [A₀ A₁ B D c], with the covariance below it. The last entry
    # of the tape has no place, and is finite if there is a steady state.
    places: Integers
    size: int
    shocks: int
    lagged: Integers  # (b,)
    leading: Integers  # (f,)
    observed: Integers  # (p,)


def first_order(model: Model) -> Model:
    """The same model with one lead and one lag at most, and current shocks only.

    An added variable is named after what it holds: `x(-2)`, `x(+1)`, or `e(+0)` for a shock.
    """
    added: dict[str, Linear] = {}

    def holder(name: str, shift: int) -> str:
        """The variable whose current value is name(shift)."""
        step, held = (1 if shift > 0 else -1), name
        if name in model.shocks:
            held = f"{name}(+0)"
            added.setdefault(held, Linear.of(held) - Linear.of(name))
        for distance in range(step, shift + step, step):
            previous, held = held, f"{name}({distance:+d})"
            added.setdefault(held, Linear.of(held) - Linear.of(previous, step))
        return held

    def shortened(name: str, shift: int) -> Linear:
        if shift == 0:
            return Linear.of(name)
        if shift > 0 and name in model.shocks:
            return Linear()  # a future shock is expected to be zero
        step = 1 if shift > 0 else -1
        return Linear.of(holder(name, shift - step), step)

    equations = [equation.substitute(shortened) for equation in model.equations]
    added = {name: row for name, row in added.items() if name not in model.variables}
    return replace(
        model, variables=(*model.variables, *added), equations=(*equations, *added.values())
    )


def compile_program(model: Model) -> Program:
    """The program of a first-order model. It takes values in the order of `model.values`."""
    present = {term for equation in model.equations for term in equation.terms}
    lagged = [name for name in model.variables if (name, -1) in present]
    leading = [name for name in model.variables if (name, 1) in present]
    terms = [(name, 0) for name in model.variables]
    terms += [(name, -1) for name in lagged] + [(name, 1) for name in leading]
    terms += [(name, 0) for name in model.shocks]
    columns = {term: column for column, term in enumerate(terms)}

    size = len(model.variables)
    entries: dict[tuple[int, int], Expression] = {}
    for row, equation in enumerate(model.equations):
        entries[row, len(terms)] = -equation.constant
        for term, coefficient in equation.terms.items():
            entries[row, columns[term]] = coefficient if columns[term] < size else -coefficient
    sources = [*model.shocks, *model.observables]
    variances = {(name, name): parameter(name) * parameter(name) for name in sources}
    for (first, second), covariance in {**variances, **model.covariances}.items():
        i, j = sources.index(first), sources.index(second)
        entries[size + i, j] = entries[size + j, i] = covariance
    exists = sum(model.steady.requirements.values(), ZERO)

    def indices(names: "list[str] | tuple[str, ...]") -> Integers:
        return np.array([model.variables.index(name) for name in names], dtype=np.int64)

    return Program(
        record([*entries.values(), exists], list(model.values)),
        np.array(list(entries), dtype=np.int64),
        size,
        len(model.shocks),
        indices(lagged),
        indices(leading),
        indices(model.observables),
    )


def value_vector(model: Model, changes: Mapping[str, float] | None = None) -> Floats:
    """The model's values, with some changed, as its program takes them."""
    model.check_names(changes or {})
    return np.array(list({**model.values, **(changes or {})}.values()), dtype=np.float64)


@kernel
def build_structure(program: Program, values: Floats) -> tuple[Structure, int]:
    """The structure at these values, and OK, UNDEFINED or NO_STEADY_STATE."""
    n, k, p = program.size, program.shocks, len(program.observed)
    leads_from = n + len(program.lagged)
    shocks_from = leads_from + len(program.leading)
    coefficients, root = np.zeros((n, shocks_from + k + 1)), np.zeros((k + p, k + p))
    entries, code = play(program.tape, values), OK
    for i in range(len(program.places)):
        row, column = program.places[i, 0], program.places[i, 1]
        if not np.isfinite(entries[i]):
            code = UNDEFINED
        elif row < n:
            coefficients[row, column] = entries[i]
        else:
            root[row - n, column] = entries[i]
    if not cholesky(root):
        code = UNDEFINED
    if not np.isfinite(entries[len(program.places)]):
        code = NO_STEADY_STATE
    structure = Structure(
        block(coefficients, 0, n, 0, n),
        block(coefficients, 0, n, n, leads_from),
        block(coefficients, 0, n, leads_from, shocks_from),
        product(block(coefficients, 0, n, shocks_from, shocks_from + k), block(root, 0, k, 0, k)),
        block(coefficients, 0, n, shocks_from + k, shocks_from + k + 1),
        block(root, k, k + p, k, k + p),
    )
    return structure, code
