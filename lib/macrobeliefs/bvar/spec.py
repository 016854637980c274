"""What a study file can say about a Bayesian VAR."""

import re
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, FiniteFloat

from macrobeliefs.bvar.sims_zha import MONTHLY, QUARTERLY, Freedom, Hyperparameters
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.sections import Name, Section

_Weight = Annotated[FiniteFloat, Field(ge=0)]
_Deviation = Annotated[FiniteFloat, Field(gt=0)]
_DEFAULTS = {"M": (13, MONTHLY), "Q": (4, QUARTERLY), "Y": (1, QUARTERLY)}
Restriction = str | dict[str, FiniteFloat]  # a term that is zero, or weights that sum to zero


class BvarSpec(Section):
    """What is left out follows from the frequency of the sample."""

    lags: int | None = Field(default=None, ge=1)
    overall: _Deviation | None = None
    lagged: _Deviation | None = None
    constant: _Deviation | None = None
    decay: _Weight | None = None
    sum_of_coefficients: _Weight | None = None
    initial_observation: _Weight | None = None
    contemporaneous: Literal["recursive", "free"] = "recursive"
    restrictions: dict[Name, list[Restriction]] = {}  # by equation, named after its observable
    draws: int | None = Field(default=None, ge=100)  # in each chain

    def lags_at(self, frequency: str) -> int:
        return self.lags or _DEFAULTS[frequency[0]][0]

    def hyperparameters(self, frequency: str) -> Hyperparameters:
        given = self.model_dump(include=set(Hyperparameters._fields), exclude_none=True)
        return _DEFAULTS[frequency[0]][1]._replace(**given)

    def freedoms(self, names: Sequence[str], lags: int) -> list[Freedom]:
        """What the restrictions leave of each equation."""
        for name in self.restrictions:
            if name not in names:
                raise InputError(f"'{name}' is not an observable.{did_you_mean(name, names)}")
        terms, found = [*regressor_names(names, lags), *names], []
        for i, name in enumerate(names):
            later = names[i + 1 :] if self.contemporaneous == "recursive" else []
            rows = [np.zeros(len(terms))]
            for restriction in (*later, *self.restrictions.get(name, ())):
                rows += _rows(restriction, terms, len(names))
            found.append(Freedom.under(np.array(rows), len(names)))
            if not np.abs(found[-1].current[i]).sum() > 1e-12:
                raise InputError(f"the restrictions remove '{name}' from its own equation.")
        return found


def regressor_names(names: Sequence[str], lags: int) -> list[str]:
    return [*(f"{name}(-{lag})" for lag in range(1, lags + 1) for name in names), "constant"]


def _rows(restriction: Restriction, terms: list[str], variables: int) -> list[Floats]:
    """Weights on an equation's coefficients in F and in A."""
    if isinstance(restriction, str) and (every := re.fullmatch(r"(\w+)\(lags\)", restriction)):
        lagged = [term for term in terms if term.startswith(f"{every[1]}(")] or [every[1]]
        return [row for term in lagged for row in _rows(term, terms, variables)]
    row = np.zeros(len(terms))
    for term, weight in ({restriction: 1} if isinstance(restriction, str) else restriction).items():
        if term not in terms:
            raise InputError(f"'{term}' is not a term of the VAR.{did_you_mean(term, terms)}")
        row[terms.index(term)] = weight
    if row[:-variables].any() and row[-variables:].any():
        raise InputError("a restriction cannot join current terms with lags or the constant.")
    return [row]
