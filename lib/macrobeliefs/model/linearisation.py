"""Turn a file's equations into forms that are linear in the variables, with exact derivatives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from macrobeliefs.model.algebra.calculus import Substitution, gradient
from macrobeliefs.model.algebra.expressions import ZERO, Expression, apply, walk
from macrobeliefs.model.linear import Linear, Term
from macrobeliefs.model.model import Model


def nonlinearity(residual: Expression) -> str:
    """What makes an equation nonlinear in its variables, or "" if nothing does."""
    first: dict[Expression, str] = {}  # a variable in each node that has one
    for node in walk([residual]):
        names = [first.get(argument) for argument in node.arguments]
        if node.operation == "variable":
            first[node] = node.name
        elif name := next(filter(None, names), None):
            first[node] = name
            if node.operation == "*" and all(names):
                return f"a product of '{names[0]}' and '{names[1]}'"
            if node.operation == "/" and names[1]:
                return f"a division by '{names[1]}'"
            if node.operation not in ("+", "-", "*", "/"):
                use = "a power" if node.operation == "^" else f"{node.operation}()"
                return f"{use} of '{name}'"
    return ""


def at_rest(levels: Mapping[str, Expression], derived: Mapping[str, Expression]) -> Substitution:
    """Gives variables and shocks their `levels` (or zero), and some parameters `derived` values."""
    return Substitution(
        lambda leaf: levels.get(leaf.name, ZERO) if leaf.operation else derived.get(leaf.name)
    )


def slopes(residual: Expression, at: Substitution) -> dict[Term, Expression]:
    """The derivative by each variable and shock at each date."""
    derivatives = gradient(residual, lambda leaf: leaf.operation == "variable")
    return {(leaf.name, leaf.index): at(slope) for leaf, slope in derivatives.items()}


def around(terms: Mapping[Term, Expression], levels: Mapping[str, Expression]) -> Linear:
    """Σ slope × (x - level). Shocks have no level here, being deviations from their means."""
    totals: dict[str, Expression] = {}
    for (name, _), slope in terms.items():
        totals[name] = totals.get(name, ZERO) + slope
    return Linear(-sum((c * levels.get(name, ZERO) for name, c in totals.items()), ZERO), terms)


def linearise(
    residuals: Sequence[Expression], at: Substitution, levels: Mapping[str, Expression]
) -> tuple[Linear, ...]:
    """f(x) = 0 to first order around the steady state x̄, as f'(x̄) (x - x̄) = 0."""
    return tuple(around(slopes(residual, at), levels) for residual in residuals)


def in_logs(model: Model) -> Model:
    """Dynare's `loglinear`: variables become their logs, by x - x̄ = x̄ (log x - log x̄)."""
    if model.steady.in_logs:
        return model
    levels = {name: x for name, x in model.steady.levels.items() if name.isidentifier()}
    logs = {name: apply("log", level) for name, level in levels.items()}
    equations = tuple(
        around(
            {
                term: c * levels[term[0]] if term[0] in levels else c
                for term, c in row.terms.items()
            },
            {**model.steady.levels, **logs},
        )
        for row in model.equations
    )
    positive = {f"'loglinear' needs '{name}' to rest above zero": x for name, x in logs.items()}
    requirements = {**model.steady.requirements, **positive}
    steady = replace(model.steady, linearised=True, in_logs=True, requirements=requirements)
    return replace(model, equations=equations, steady=steady)
