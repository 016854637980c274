"""From a model and its replaced leads to the `Layout` of the agents' forecasts.

A survey's equation loses its leads, so that an average over many horizons adds no variable. Each
x(+h) there gives way to the stand-in x + h (x - x(-1)), which has the same steady state and trend.
The difference is added once beliefs are known.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.model.algebra.expressions import ONE, Expression, number
from macrobeliefs.model.incidence import exogenous_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import first_order
from macrobeliefs.model.tape import play, record
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.schemes.keys import SURVEY
from macrobeliefs.schemes.shared.leads import Lead
from macrobeliefs.schemes.shared.learners.forecasts import Layout
from macrobeliefs.schemes.shared.linear import mark
from macrobeliefs.solvers.regimes import Switches


class Term(NamedTuple):
    forecast: int
    name: str
    horizon: int
    size: Expression
    is_replaced: bool


@dataclass(frozen=True)
class Asked:
    """The forecasts that a model and its surveys ask of agents."""

    model: Model  # first-order, with the stand-ins
    economy: Model  # the same without its surveys
    affected: Floats
    columns: list[int]
    rows: list[int]
    terms: list[Term]

    @property
    def own(self) -> list[str]:
        """The variables whose leads are replaced in the model's own equations."""
        return list(dict.fromkeys(term.name for term in self.terms[: len(self.columns)]))

    @property
    def surveyed(self) -> list[str]:
        """The further variables whose leads are replaced in surveys."""
        replaced = dict.fromkeys(term.name for term in self.terms if term.is_replaced)
        return [name for name in replaced if name not in self.own]


@dataclass(frozen=True)
class Prepared:
    model: Model  # with all that agents track in its state
    layout: Layout
    state: list[str]
    targets: list[str]


def asked_of(model: Model, leads: Sequence[Lead] | None = None) -> Asked:
    """Without `leads`, those of all endogenous variables in the first-order model are replaced."""
    rows = [row for row, tags in model.tags.items() if SURVEY in tags]
    bare, ahead = _with_stand_ins(model, rows)
    if leads is None:
        bare = first_order(bare)
        exogenous = exogenous_variables(_without_surveys(bare, rows))
        every = [(row, *term) for row, x in enumerate(bare.equations) for term in x.terms]
        every += [(row, *term) for row in rows for term in ahead[row]]
        leads = [Lead(*lead) for lead in every if lead[2] > 0 and lead[1] not in exogenous]
    marked = mark(bare, [lead for lead in leads if lead.row not in rows], False)
    columns = np.flatnonzero(marked.affected.any(axis=0)).tolist()
    terms = [Term(i, *marked.forecasts[j], ONE, True) for i, j in enumerate(columns)]
    for i, row in enumerate(rows, len(columns)):
        replaced = {lead.name for lead in leads if lead.row == row}
        found = [Term(i, *term, size, term[0] in replaced) for term, size in ahead[row].items()]
        terms += sorted(found, key=lambda term: -term.horizon)
    economy = _without_surveys(marked.model, rows)
    return Asked(marked.model, economy, marked.affected, columns, rows, terms)


def _with_stand_ins(
    model: Model, rows: Sequence[int]
) -> tuple[Model, dict[int, dict[tuple[str, int], Expression]]]:
    """Also each survey's terms. The x in a forecast of x(+1) - x is as the agents perceive it."""
    equations, ahead = list(model.equations), {}

    def stand_in(name: str, shift: int) -> Linear:
        if shift <= 0 or name in model.shocks:
            return Linear.of(name, shift)
        return Linear.of(name) * number(1 + shift) - Linear.of(name, -1) * number(shift)

    for row in rows:
        terms = equations[row].terms
        led = {name for name, shift in terms if shift > 0 and name in model.variables}
        ahead[row] = {(x, h): -c for (x, h), c in terms.items() if x in led and h >= 0}
        ahead[row] = {term: size for term, size in ahead[row].items() if size.value != 0}
        equations[row] = equations[row].substitute(stand_in)
    return replace(model, equations=tuple(equations)), ahead


def _without_surveys(model: Model, rows: Sequence[int]) -> Model:
    """A survey has two equations, and two variables that stand in the same places."""
    kept = [i for i in range(len(model.equations)) if i not in rows and i - 1 not in rows]
    variables = tuple(model.variables[i] for i in kept)
    observables = tuple(name for name in model.observables if name in variables)
    equations = tuple(model.equations[i] for i in kept)
    return replace(model, variables=variables, equations=equations, observables=observables)


def held_as(name: str, lag: int) -> str:
    """The variable whose first lag is this lag of `name`."""
    return name if lag == 1 else f"{name}({1 - lag})"


def places(names: Iterable[str], among: Sequence[str]) -> Integers:
    return np.array([among.index(x) if x in among else -1 for x in names], dtype=np.int64)


def prepared(
    asked: Asked,
    own: Sequence[str] | None = None,
    further: Sequence[str] | None = None,
    lags: Collection[tuple[str, int]] = (),
    past: Iterable[str] | None = None,
    present: Iterable[str] | None = None,
    heeded: Iterable[str] = (),
) -> Prepared:
    """
    Args:
        asked: The forecasts.
        own, further: The targets, if they are not those of `asked`.
        lags: What the state must hold beside the targets, as pairs of a variable and its lag.
        past, present: The states whose last and current values the model's forecasts may weigh,
            if they are not all.
        heeded: The further states from which beliefs about the own targets are revised.
    """
    own = asked.own if own is None else own
    targets = [*own, *(asked.surveyed if further is None else further)]
    pairs = [*((name, 1) for name in targets), *lags]
    tracked = Linear(terms={(name, -lag): number(0) for name, lag in pairs})
    first, *others = asked.model.equations
    model = first_order(replace(asked.model, equations=(first + tracked, *others)))
    lagged = {name for row in model.equations for name, shift in row.terms if shift < 0}
    state = [name for name in model.variables if name in lagged]

    keys = [
        (
            term.forecast,
            targets.index(term.name) if term.is_replaced else -1,
            state.index(term.name),
        )
        for term in asked.terms
    ]
    groups = list(dict.fromkeys(keys))
    terms = [(*key, x.horizon, groups.index(key)) for key, x in zip(keys, asked.terms, strict=True)]
    read = [0]
    for offset, names in ((1, past), (1 + len(state), present)):
        chosen = set(state if names is None else names)
        read += [offset + j for j, name in enumerate(state) if name in chosen]
    layout = Layout(
        np.pad(asked.affected, ((0, len(model.variables) - len(asked.affected)), (0, 0))),
        np.array(asked.columns, dtype=np.int64),
        np.array(asked.rows, dtype=np.int64),
        np.array(terms, dtype=np.int64),
        record([term.size for term in asked.terms], list(model.values)),
        np.array(groups, dtype=np.int64),
        places(targets, state),
        len(own),
        np.array(read, dtype=np.int64),
        places([*own, *heeded], state),
        places([held_as(*pair) for pair in pairs], state),
        places([x for x in exogenous_variables(asked.economy) if x in state], state),
    )
    return Prepared(model, layout, state, targets)


def check_surveys(model: Model, layout: Layout, switches: Switches) -> None:
    """Agents do not see regimes, so what a survey asks of them must be the same in all."""
    values = np.linspace(0.3, 0.7, len(model.values))
    first, *others = (play(layout.sizes, values[sources]) for sources in switches.sources)
    if not all(np.allclose(first, other, 0, 0, equal_nan=True) for other in others):
        cause = "the definition of a surveyed variable has a coefficient that switches with regimes"
        raise InputError(f"{cause}, which agents do not see. Survey another variable.", model.file)
