"""What a study file can say under `timeline`, and the parameters that it adds to a model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, FiniteFloat

from macrobeliefs.errors import InputError, at_key
from macrobeliefs.model.model import Model
from macrobeliefs.solvers.dated import INITIAL
from macrobeliefs.storage.sections import Name, Section

ESTIMATE = "estimate"


def _in_order(entries: Any) -> Any:
    """Dated entries are kept as a list, so that a variant replaces them whole and never merges."""
    if isinstance(entries, Mapping):
        return list(entries.items())
    if isinstance(entries, list) and all(isinstance(entry, tuple) for entry in entries):
        return entries
    raise ValueError("write dates with what holds from each, such as {1984Q1: after}")


def _beliefs_in_order(entries: Any) -> Any:
    """`40: after` is short for `40: {40: after}`."""
    return [(date, {date: x} if isinstance(x, str) else x) for date, x in _in_order(entries)]


def _change(entry: Any) -> Any:
    if isinstance(entry, Mapping):
        return entry
    if isinstance(entry, str) and entry.isidentifier():
        return {"estimate": None} if entry == ESTIMATE else {"equals": entry}
    return {"value": entry}


class Change(Section):
    """A parameter's value in one structure: fixed, estimated from a start, or another's."""

    value: FiniteFloat | None = None
    estimate: FiniteFloat | None = None
    equals: str | None = None


Date = Annotated[str, BeforeValidator(str)]
Course = Annotated[list[tuple[Date, str]], BeforeValidator(_in_order)]
Beliefs = Annotated[list[tuple[Date, Course]] | None, BeforeValidator(_beliefs_in_order)]


class Window(Section):
    start: Date
    end: Date


class TimelineSpec(Section):
    structures: dict[Name, dict[str, Annotated[Change, BeforeValidator(_change)]]] = {}
    reality: Course = []
    beliefs: Beliefs = None  # None: each change is known once it occurs, and expected to last
    unknown: Window | None = None  # where to look for the date that is written `unknown`

    def added(self) -> Iterator[tuple[str, str, str, Change]]:
        """For each parameter that the timeline adds: its name, its structure, what it replaces."""
        for structure, changes in self.structures.items():
            for name, change in changes.items():
                if change.equals is None:
                    yield f"{name}_{structure}", structure, name, change

    def sources(self) -> dict[str, dict[str, str]]:
        """For each structure, the parameter from which each changed one takes its value."""
        own = {
            structure: {name: c.equals or f"{name}_{structure}" for name, c in changes.items()}
            for structure, changes in self.structures.items()
        }
        ties = own.pop(INITIAL, {})
        return {INITIAL: ties} | {
            structure: ties | {name: ties.get(source, source) for name, source in changed.items()}
            for structure, changed in own.items()
        }


def with_structures(model: Model, spec: TimelineSpec, priors: Mapping[str, Any]) -> Model:
    """The model with a parameter `<name>_<structure>` for each value that a structure changes.

    `priors` are the variant's own. An estimated change without one has that of its original.
    """
    later = [name for name in spec.structures if name != INITIAL]
    for added, structure, name, change in spec.added():
        with at_key("timeline", "structures", structure, name):
            model.check_names([name])
            _check_new(model, added, structure, change)
            symbols = {**model.symbols, **_symbol(model, name, added, later.index(structure) + 1)}
            value = model.values[name] if change.value is None else change.value
            model = replace(model, values={**model.values, added: value}, symbols=symbols)
            if change.value is None:
                model = _estimating(model, name, added, change.estimate, priors)
    return _with_ties(model, spec)


def _estimating(
    model: Model, name: str, added: str, start: float | None, priors: Mapping[str, Any]
) -> Model:
    """Without a start of its own, a changed value starts where its original does."""
    own = priors.get(added) or priors.get(name)
    prior = own.build() if own else model.priors.get(name)
    if prior is None:
        raise InputError(f"'{name}' has no prior to pass on. Give '{added}' one under 'priors'.")
    model = replace(
        model, starts={**model.starts, added: model.starts.get(name, model.values[name])}
    )
    return model.estimating(added, prior, own.start if own and start is None else start)


def _check_new(model: Model, added: str, structure: str, change: Change) -> None:
    if structure == INITIAL:
        raise InputError(
            "the initial structure can only tie one parameter to another. Its values are those "
            "of the model file, of 'calibrate' and of 'priors'."
        )
    if added in model.values:
        raise InputError(f"the name '{added}' is taken. Call the structure something else.")
    if change.value is not None and change.estimate is not None:
        raise InputError("a value is either fixed or estimated.")


def _symbol(model: Model, name: str, added: str, primes: int) -> dict[str, str]:
    if name not in model.symbols:
        return {}
    symbol = rf"\sigma({model.symbols[name]})" if name in model.shocks else model.symbols[name]
    return {added: symbol + "'" * primes}


def _with_ties(model: Model, spec: TimelineSpec) -> Model:
    """A parameter that takes another's value from the start is no longer estimated."""
    ties = spec.sources()[INITIAL]
    for structure, changes in spec.structures.items():
        for name, change in changes.items():
            with at_key("timeline", "structures", structure, name):
                model.check_names([name, change.equals or name])
                if structure == INITIAL and change.equals in ties:
                    raise InputError(f"'{change.equals}' is itself tied to another parameter.")
    return model.calibrated({name: model.values[source] for name, source in ties.items()})
