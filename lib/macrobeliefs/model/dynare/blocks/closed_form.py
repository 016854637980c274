"""A steady state that the file gives: in `steady_state_model`, or in MODEL_steadystate.m."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from macrobeliefs.model.algebra.calculus import required
from macrobeliefs.model.algebra.expressions import ONE, Expression, parameter
from macrobeliefs.model.dynare.blocks.declarations import Declarations
from macrobeliefs.model.dynare.matlab import values
from macrobeliefs.model.dynare.matlab.evaluation import FAULTS, Frame
from macrobeliefs.model.dynare.matlab.execution import Jump
from macrobeliefs.model.dynare.matlab.parsing import parse_file
from macrobeliefs.model.dynare.matlab.values import Unknown, UnknownValue, cell_of, matrix
from macrobeliefs.model.dynare.matlab.workspace import Workspace
from macrobeliefs.model.dynare.source.files import located
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import Statement, options_in
from macrobeliefs.model.dynare.source.syntax import Node, expression


class ClosedForm(NamedTuple):
    """Functions of the parameters, where they could be worked out."""

    levels: dict[str, Expression | Unknown]
    derived: dict[str, Expression | Unknown]  # the parameters that it sets
    requirements: dict[str, Expression]


def as_expression(value: Any, name: str, place: Place) -> Expression | Unknown:
    try:
        return values.scalar(value)
    except UnknownValue as error:
        return error.unknown
    except FAULTS:
        return Unknown(f"'{name}' is not given one number.", place)


def closed_form(
    known: Declarations,
    blocks: Sequence[Statement],
    workspace: Workspace,
    start: Mapping[str, float],
) -> ClosedForm | None:
    """`start` has the values from `initval`. As in Dynare, the file wins over the block."""
    model, code = workspace.folders.files.model, workspace.copy()
    symbols = {name: parameter(name) for name in known.named("parameter")}
    path = located(model.parent, f"{model.stem}_steadystate.m") if model else None
    try:
        if path and not code.is_vouched(Place(str(path), 0)):
            text = code.folders.files.code(path, Place(str(model), 1))
            found = _from_file(known, code, text, Place(str(path), 1), symbols, start)
        elif blocks:
            found = _from_block(known, code, blocks, symbols, start)
        else:
            return None
    except Jump as jump:
        raise jump.place.refusal(f"the steady state stops with an error: {jump.message}") from None
    levels = {name: found[name] for name in known.named("variable")}
    derived = {name: found[name] for name, old in symbols.items() if found[name] is not old}
    return ClosedForm(levels, derived, code.requirements)


def _from_block(
    known: Declarations,
    code: Workspace,
    blocks: Sequence[Statement],
    symbols: Mapping[str, Expression],
    start: Mapping[str, float],
) -> dict[str, Expression | Unknown]:
    frame = Frame({name: matrix(symbols.get(name, start.get(name, 0.0))) for name in known.kinds})
    with code.inside(frame, blocks[0].place):
        for tokens in (block.tokens() for block in blocks):
            tokens.take()
            options_in(tokens)
            while not tokens.skip("end"):
                if tokens.skip(";"):
                    continue
                left = expression(tokens)
                tokens.expect("=")
                targets = left.parts[0].parts if left.kind == "[]" and left.parts else (left,)
                if any(target.kind != "name" for target in targets):
                    raise left.place.refusal("only a name can be assigned here.")
                code.run(Node("assign", "", (expression(tokens), *targets), left.place))
                tokens.expect(";")
    return {
        name: as_expression(frame.variables[name], name, blocks[0].place) for name in known.kinds
    }


def _from_file(
    known: Declarations,
    code: Workspace,
    text: str,
    place: Place,
    symbols: Mapping[str, Expression],
    start: Mapping[str, float],
) -> dict[str, Expression | Unknown]:
    """`[ys, params, check] = f(ys, exo, M_, options_)`, or the old `[ys, check] = f(ys, exo)`."""
    parsed, variables = parse_file(text, place.file), known.named("variable")
    function = next(iter(parsed.functions.values()), None)
    if function is None or parsed.body.parts or not function.outputs:
        raise place.refusal("this file must be a function that returns the steady state.")

    def on_write(name: str, old: Any, where: Place) -> None:
        new = code.globals[name]
        if name == "M_" and not (
            isinstance(new, dict) and all(new[k] is old.get(k) for k in new if k != "params")
        ):
            raise code.refusal("a steady state may change nothing in 'M_' but 'params'.", where)

    varying = Unknown("the steady state cannot depend on the variances of shocks.", place)
    fields = {"params": cell_of(list(symbols.values())).items, "Sigma_e": varying, "H": varying}
    code.globals["M_"] = code.globals["M_"] | fields
    is_new = min(len(function.inputs), len(function.outputs)) >= 3
    flag = function.outputs[1 + is_new : 2 + is_new]
    code.on_write, code.failure_flag = on_write, "".join(flag)
    guess, means = (
        np.array([start.get(name, 0.0) for name in names]).reshape(-1, 1)
        for names in (variables, known.named("shock", "deterministic shock"))
    )
    given = [guess, means, code.globals["M_"], code.globals["options_"]]
    levels, *others = code.call_function(function, given[: len(function.inputs)], 3, place)
    parameters = others[0] if is_new else code.globals["M_"]["params"]
    if flag:
        failure = as_expression(others[is_new], code.failure_flag, place)
        if isinstance(failure, Unknown):
            raise failure.refusal("the steady state")
        code.requirements[f"{place.file} reports a failure"] = required(
            ONE - values.nonzero(failure)
        )
    return _entries(levels, variables, place) | _entries(parameters, list(symbols), place)


def _entries(vector: Any, names: Sequence[str], place: Place) -> dict[str, Expression | Unknown]:
    if not isinstance(vector, Unknown) and (
        not isinstance(vector, np.ndarray) or vector.size < len(names)
    ):
        vector = Unknown(f"this function must return a vector of {len(names)} values.", place)
    entries = [vector] * len(names) if isinstance(vector, Unknown) else vector.ravel("F")
    return {name: as_expression(x, name, place) for name, x in zip(names, entries, strict=False)}
