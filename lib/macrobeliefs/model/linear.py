"""Forms that are linear in the variables, with coefficients that are expressions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from macrobeliefs.model.algebra.expressions import ONE, ZERO, Expression, number

Term = tuple[str, int]  # a variable or shock, and its lead (+) or lag (-)


@dataclass(frozen=True)
class Linear:
    """constant + Σ coefficient × term."""

    constant: Expression = ZERO
    terms: Mapping[Term, Expression] = field(default_factory=dict)

    @staticmethod
    def of(name: str, shift: int = 0) -> "Linear":
        return Linear(terms={(name, shift): ONE})

    def __add__(self, other: "Linear") -> "Linear":
        terms = dict(self.terms)
        for term, coefficient in other.terms.items():
            terms[term] = terms.get(term, ZERO) + coefficient
        return Linear(self.constant + other.constant, terms)

    def __sub__(self, other: "Linear") -> "Linear":
        return self + other * number(-1)

    def __mul__(self, factor: Expression) -> "Linear":
        return Linear(self.constant * factor, {t: c * factor for t, c in self.terms.items()})

    def substitute(self, replacement: Callable[[str, int], "Linear"]) -> "Linear":
        """Put `replacement(name, shift)` in the place of each term."""
        constant = self.constant
        terms: dict[Term, Expression] = {}
        for term, coefficient in self.terms.items():
            part = replacement(*term) * coefficient
            constant += part.constant
            terms |= {new: terms.get(new, ZERO) + c for new, c in part.terms.items()}
        return Linear(constant, terms)
