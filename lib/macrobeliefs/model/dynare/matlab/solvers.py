"""`fsolve`, `fzero` and Dynare's `csolve`, as equations to be solved at each parameter vector."""

from typing import Any

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.model.algebra.calculus import required, roots
from macrobeliefs.model.algebra.expressions import ONE, Expression, apply, number, walk
from macrobeliefs.model.dynare.matlab.evaluation import Evaluation, Handle
from macrobeliefs.model.dynare.matlab.values import Unknown, cell_of, expression_of, matrix, text_of
from macrobeliefs.model.dynare.source.limits import MOST_EQUATIONS
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.tape import evaluate

# How many arguments each has of its own. It passes further ones on to the function.
SOLVERS = {"fsolve": 3, "fzero": 3, "csolve": 5, "fcsolve": 3}


def solve(code: Evaluation, name: str, arguments: list[Any], place: Place) -> list[Any]:
    """The solver's outputs. They report success, since the root is NaN where there is none."""
    function, start = arguments[0], matrix(arguments[1])
    guesses = [expression_of(entry) for entry in start.ravel("F")]
    bracket = guesses if name == "fzero" and len(guesses) == 2 else []
    if bracket:
        guesses, start = [(bracket[0] + bracket[1]) / number(2)], matrix(0.0)
    unknowns = [Expression(operation="unknown") for _ in guesses[:MOST_EQUATIONS]]
    given = [cell_of(unknowns).items.reshape(start.shape, order="F"), *arguments[SOLVERS[name] :]]
    before = dict(code.globals)
    if isinstance(function, Handle):
        result = code.apply(function, given, 1)[0]
    else:
        result = code.call(text_of(function), given, 1, place)[0]
    left_behind = Unknown(f"what '{name}' leaves in a global variable is not known.", place)
    code.globals = {k: x if before.get(k) is x else left_behind for k, x in code.globals.items()}
    residuals = [expression_of(entry) for entry in matrix(result).ravel("F")]
    if len(residuals) != len(unknowns):
        raise ValueError
    for residual in residuals:
        code.budget.spend(sum(1 for _ in walk([residual])) // 2, place)
    try:
        found = roots(residuals, unknowns, guesses)
    except InputError as error:
        return [Unknown(error.cause, place)] * 5
    if bracket:
        is_outside = apply("<", number(0), (found[0] - bracket[0]) * (found[0] - bracket[1]))
        found = [found[0] + required(ONE - is_outside)]
    root = cell_of(found).items
    if not any(node.name or node.operation == "unknown" for node in walk(found)):
        root = evaluate(found, {})
        if not np.isfinite(root).all():
            return [Unknown(f"no root was found for this '{name}'.", place)] * 5
    root, details = root.reshape(start.shape, order="F"), Unknown(f"'{name}' is not run.", place)
    if name.endswith("csolve"):
        return [root, matrix(0)]
    return [root, np.zeros(matrix(result).shape), matrix(1), details, details]
