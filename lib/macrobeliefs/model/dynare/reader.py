"""Read a .mod file into a `Model`, refusing what would not be the model that its author meant."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.model.algebra.expressions import Expression
from macrobeliefs.model.dynare.assembly import assemble
from macrobeliefs.model.dynare.blocks.closed_form import as_expression
from macrobeliefs.model.dynare.blocks.declarations import Declarations
from macrobeliefs.model.dynare.blocks.equations import Equations, External
from macrobeliefs.model.dynare.blocks.scenarios import with_scenarios
from macrobeliefs.model.dynare.calibration import Calibration
from macrobeliefs.model.dynare.macros.expansion import expand
from macrobeliefs.model.dynare.matlab.evaluation import Frame
from macrobeliefs.model.dynare.matlab.execution import Jump
from macrobeliefs.model.dynare.matlab.loading import Folders
from macrobeliefs.model.dynare.matlab.parsing import parse_code
from macrobeliefs.model.dynare.matlab.values import Unknown, matrix
from macrobeliefs.model.dynare.matlab.workspace import Workspace
from macrobeliefs.model.dynare.notices import notices
from macrobeliefs.model.dynare.session import Session
from macrobeliefs.model.dynare.source.files import Files, read_source
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import DECLARATIONS, split
from macrobeliefs.model.dynare.source.syntax import Node
from macrobeliefs.model.model import Model


def read_model(
    path: str | Path,
    defines: Mapping[str, Any] | None = None,
    at_command: int | None = None,
    include: Iterable[str | Path] = (),
    vouch: Iterable[str | int] = (),
) -> Model:
    """The model of a Dynare file.

    Parameters
    ----------
    defines
        Values of macro variables, as Dynare's `-D` gives them.
    at_command
        Take the values in force at this `stoch_simul` or `estimation`, counting from 1. By default
        they are those at the first `estimation`, or else at the end of the file.
    include
        Folders besides the model's own from which it may include files and call scripts.
    vouch
        MATLAB statements that leave the model as it is, and are skipped unread. Each is a line
        (`12`), a range (`12-15`), either of them in another file (`setup.m:3`), or a whole file.
    """
    text, files = read_source(Path(path)), Files(Path(path), include)
    return _read(text, str(path), files, defines or {}, at_command, _vouched(vouch, str(path)))


def parse_model(
    text: str,
    file: str = "model",
    defines: Mapping[str, Any] | None = None,
    at_command: int | None = None,
) -> Model:
    """As `read_model`, for text that has no folder. `file` names it in messages."""
    return _read(text, file, Files(None), defines or {}, at_command, _vouched((), file))


def _read(
    text: str,
    file: str,
    files: Files,
    defines: Mapping[str, Any],
    at_command: int | None,
    is_vouched: Callable[[Place], bool],
) -> Model:
    if at_command is not None and (not isinstance(at_command, int) or at_command < 1):
        raise InputError("must be a whole number, from 1 on.", "at_command")
    try:
        options = _own_options(text)
        own = re.findall(r"(?<![\w-])-D(\w+)(?:=([^\s,]+))?", options)
        defines = {**{name: value or "1" for name, value in own}, **defines}
        expanded = expand(text.replace("\0", " "), file, files, defines)
        statements, code = split(expanded.text, expanded.places)
        known = Declarations(is_strict="nostrict" not in options)
        workspace = Workspace(Folders(files), is_vouched)
        for statement in statements:
            may_declare = statement.keyword == "model" and re.search(
                r"\||ogenous|parameter", statement.text
            )
            if statement.keyword in DECLARATIONS or may_declare:
                known.declare(statement)
        blocks = [statement for statement in statements if statement.keyword == "model"]
        if not blocks:
            raise InputError("there is no 'model' block.")
        with np.errstate(all="ignore"):
            equations = Equations(known, blocks, _external(workspace))
            values = Calibration(known, workspace, Path(file).stem)
            session = Session(statements, values, at_command)
            trends = equations.trends([x for x in statements if x.keyword == "observation_trends"])
            parsed = parse_code(code, expanded.places)
            workspace.base.functions = parsed.functions
            session.run(parsed.body)
            model = assemble(file, session, equations, trends)
            model = replace(model, notices=(*expanded.notices, *notices(model, session)))
            return with_scenarios(model, statements, known, session.later_value)
    except InputError as error:
        raise InputError(error.cause, error.file or file, error.line) from None
    except Jump as jump:
        raise jump.place.refusal(f"the file stops with an error: {jump.message}") from None
    except RecursionError:
        raise InputError("expressions, blocks or calls are nested too deeply.", file) from None


def _own_options(text: str) -> str:
    """Those for Dynare's command line, in a first line `// --+ options: nostrict -Dn=2 +--`."""
    found = re.match(r"\s*+//\s*+--\+\s*+options:([^\n]*)\+--", text)
    return found[1] if found else ""


def _vouched(spots: Iterable[str | int], model: str) -> Callable[[Place], bool]:
    """Line 0 stands for the whole of a file."""
    ranges: list[tuple[str, Sequence[int]]] = []
    for spot in map(str, spots):
        if found := re.fullmatch(r"(?:(.+):)?([0-9]{1,9})(?:-([0-9]{1,9}))?", spot):
            first, last = max(1, int(found[2])), int(found[3] or found[2])
            ranges.append((Path(found[1] or model).name, range(first, last + 1)))
        elif Path(spot).suffix[1:].isalpha():
            ranges.append((Path(spot).name, range(10**9)))
        else:
            raise InputError(
                f"'{spot}' is not a line, a range such as 12-15, or a file.", "--vouch"
            )
    return lambda at: any(at.line in lines and Path(at.file).name == name for name, lines in ranges)


def _external(workspace: Workspace) -> External:
    """An `external_function` is read like any other, with the model's variables as arguments."""

    def value(name: str, arguments: list[Expression], place: Place) -> Expression:
        given = {f"#{i}": matrix(argument) for i, argument in enumerate(arguments)}
        call = Node("(", "", tuple(Node("name", x, (), place) for x in (name, *given)), place)
        varying = Unknown("an external function cannot use 'M_'.", place)
        code = workspace.copy()
        code.globals["M_"] = varying
        with code.inside(Frame(given), place):
            result = as_expression(code.value(call), name, place)
        if isinstance(result, Unknown):
            raise result.refusal(f"the external function '{name}'")
        return result

    return value
