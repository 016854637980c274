"""Variables that an equation merely defines, as `pi_obs = 4*pi + pi_bar` defines `pi_obs`."""

from collections import Counter

from macrobeliefs.model.algebra.expressions import ONE
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model


def definitions(model: Model, with_lags: bool = False) -> dict[str, Linear]:
    """Each such variable in terms of those that are not. No other equation depends on them."""
    rows, found = list(model.equations), dict[str, Linear]()
    while True:
        counts = Counter(name for row in rows for name, _ in row.terms)
        candidates = [
            (name, row)
            for row in rows
            for name, shift in row.terms
            if shift == 0 and counts[name] == 1 and name in model.variables
            if all(x == 0 or (with_lags and x < 0) for _, x in row.terms)
        ]
        if not candidates:
            return found
        name, row = candidates[0]
        rows.remove(row)
        others = Linear(row.constant, {t: c for t, c in row.terms.items() if t != (name, 0)})
        latest = {name: others * (-ONE / row.terms[name, 0])}
        found = {x: expanded(form, latest) for x, form in found.items()} | latest


def expanded(form: Linear, known: dict[str, Linear]) -> Linear:
    """With each defined variable replaced by its definition, at the same lead or lag."""

    def defined(name: str, shift: int) -> Linear:
        own = known.get(name, Linear.of(name))
        return own.substitute(lambda term, date: Linear.of(term, date + shift))

    return form.substitute(defined)
