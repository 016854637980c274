"""Go through a file's statements in order, up to the command whose model is wanted."""

import math
import re
from collections.abc import Sequence

from macrobeliefs.errors import InputError
from macrobeliefs.model.algebra.expressions import Expression, parameters_in
from macrobeliefs.model.dynare.blocks.closed_form import ClosedForm, closed_form
from macrobeliefs.model.dynare.blocks.estimated import Estimated
from macrobeliefs.model.dynare.blocks.options import command_values
from macrobeliefs.model.dynare.calibration import Calibration
from macrobeliefs.model.dynare.matlab.evaluation import root_of
from macrobeliefs.model.dynare.matlab.execution import DYNARE_GLOBALS, Jump
from macrobeliefs.model.dynare.matlab.values import NeededError, Unknown, matrix
from macrobeliefs.model.dynare.source.files import read_source
from macrobeliefs.model.dynare.source.limits import LimitError
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import (
    DECLARATIONS,
    ESTIMATED,
    Statement,
    options_in,
)
from macrobeliefs.model.dynare.source.syntax import Node, expression, nodes_in
from macrobeliefs.model.dynare.source.tokens import number_in
from macrobeliefs.model.options import Unsupported
from macrobeliefs.model.steady_state import mean_of
from macrobeliefs.model.tape import evaluate

_COUNTED = ("stoch_simul", "estimation")  # by `at_command`
_SIMULATIONS = {"stoch_simul", "simul", "perfect_foresight_solver", "osr", "extended_path"}
_SIMULATIONS |= {"method_of_moments"}
_READ_APART = (*DECLARATIONS, "model", "steady_state_model", "observation_trends")
_SETTING = {"=", "shocks", "sigma_e", "initval", "endval", "homotopy_setup", *ESTIMATED}
_SETTING |= {"load_params_and_steady_state"}
_MOST_STAGES = 8


class _Arrived(Exception):
    """At the command that is wanted, or at the first simulation."""


class Session:
    """Without `at_command`, that command is the first `estimation`.

    A file that has none is read to its end. After its first simulation, only plain statements
    count: what MATLAB code does from there on is an experiment with the model.
    """

    def __init__(
        self, statements: Sequence[Statement], values: Calibration, at_command: int | None
    ) -> None:
        self.statements, self.values, self.at_command = statements, values, at_command
        self.known, self.workspace = values.known, values.workspace
        self.estimated = Estimated(values.disturbances)
        self.command: Statement | None = None  # the one at which reading stopped
        self.unsupported: list[Unsupported] = []
        self.stages: list[dict[str, float]] = []  # the values at which a steady state was found
        self.skipped: list[tuple[str, Place]] = []
        self.experiments: list[Place] = []  # skipped code that sets values
        self.estimates_lost: Unknown | None = None  # to an earlier command that estimated them
        self._blocks = [x for x in statements if x.keyword == "steady_state_model"]
        self._last = {x.keyword: number for number, x in enumerate(statements)}
        self._homotopy: list[tuple[str, list[float]]] = []
        self._count, self._has_simulated = 0, False
        self.workspace.on_statement, self.workspace.on_simulation = self._take, self._simulate

    def run(self, code: Node) -> None:
        nodes = iter(code.parts)
        for node in nodes:
            try:
                self._experiment(node) if self._has_simulated else self.workspace.run(node)
            except _Arrived:
                if self.command:
                    break
                if node.kind != "dynare":
                    self._skip(node)
            except Jump as jump:
                if jump.kind == "error":
                    raise jump.place.refusal(
                        f"the file stops with an error: {jump.message}"
                    ) from None
                break
        for node in nodes:
            self._skip(node)
        if self.at_command and not self.command:
            count = f"only {self._count}" if self._count else "no"
            raise InputError(
                f"the file reaches {count} 'stoch_simul' or 'estimation', not {self.at_command}."
            )

    def closed_form(self) -> ClosedForm | None:
        return closed_form(self.known, self._blocks, self.workspace, self.values.initial)

    def stage(self) -> dict[str, float]:
        shocks = self.known.named("shock", "deterministic shock")
        return self.values.numbers() | {mean_of(x): self.values.initial.get(x, 0.0) for x in shocks}

    def later_value(self, node: Node) -> float:
        """Of an expression that Dynare works out after the command at which reading stopped."""
        names = {x.text for x in nodes_in(node) if x.kind == "name"}
        if estimated := names & self.estimated.entries.keys():
            raise node.place.refusal(f"'{min(estimated)}' is estimated, so its value is not known.")
        may_differ = any(word in ("MATLAB", "assignment") for word, _ in self.skipped)
        if may_differ and (named := names & {*self.values.names()}):
            raise node.place.refusal(f"code that was skipped may change '{min(named)}'.")
        return self.values.number(node, "a path")

    def _skip(self, node: Node) -> None:
        statement = self.statements[int(node.text)] if node.kind == "dynare" else None
        if not statement or statement.keyword not in _READ_APART:
            word = statement.keyword if statement else "MATLAB"
            self.skipped.append(("assignment" if word == "=" else word, node.place))

    def _experiment(self, node: Node) -> None:
        """A statement after the first simulation."""
        inside = list(nodes_in(node))
        targets = [root_of(x) for part in inside if part.kind == "assign" for x in part.parts[1:]]
        names = {target.text for target in targets}
        keywords = {self.statements[int(x.text)].keyword for x in inside if x.kind == "dynare"}
        sets_values = "M_" in names or any("set_param_value" in x.text for x in inside)
        is_plain = node.kind == "assign" and not sets_values and names.isdisjoint(DYNARE_GLOBALS)
        if node.kind == "dynare" or (is_plain and self._calls_no_file(inside)):
            shocks = self.values.disturbances
            before = dict(shocks.values), dict(shocks.covariances)
            try:
                return self.workspace.run(node)
            except InputError as error:
                is_unknown = node.kind != "dynare" or isinstance(error, NeededError)
                if isinstance(error, LimitError) or not is_unknown:
                    raise
                shocks.values, shocks.covariances = before
        if sets_values or not keywords.isdisjoint(_SETTING):
            self.experiments.append(node.place)
        lost = Unknown("this line follows a simulation, and is skipped.", node.place)
        self.workspace.base.variables |= dict.fromkeys(names, lost)
        return self._skip(node)

    def _calls_no_file(self, nodes: list[Node]) -> bool:
        names = {
            x.text for x in nodes if x.kind in ("name", "handle")
        } - self.workspace.base.variables.keys()
        return not any(self.workspace.folders.find(f"{name}.m") for name in names)

    def _take(self, number: int) -> None:
        statement = self.statements[number]
        keyword, doubt = statement.keyword, self.workspace.doubt
        self.workspace.budget.spend(
            len(statement.text) // 20 + len(self.known.kinds) // 500, statement.place
        )
        if keyword in _READ_APART:
            return
        if keyword == "=":
            return self._assign(statement)
        # Terminal values of a deterministic simulation are no part of the model.
        is_terminal = keyword == "endval" and all(self._last.get(x, 0) < number for x in _COUNTED)
        if keyword not in _SETTING or is_terminal:
            return self._command(statement)
        if doubt:
            raise doubt.refusal(
                f"the effect of the '{keyword}' in {statement.place.seen_from(doubt.place.file)}"
            )
        if keyword in ESTIMATED:
            return self.estimated.read(
                statement, self.values.number, self.values.names().__contains__
            )
        if keyword in ("shocks", "sigma_e"):
            disturbances = self.values.disturbances
            read = disturbances.read if keyword == "shocks" else disturbances.read_sigma_e
            read(statement, self.values.number)
            return self.values.show_covariances(statement.place)
        if keyword == "load_params_and_steady_state":
            return self._load(statement)
        return (
            self._set_homotopy(statement)
            if keyword == "homotopy_setup"
            else self._initialise(statement)
        )

    def _assign(self, statement: Statement) -> None:
        tokens = statement.tokens()
        name = tokens.take().text
        if self.known.kinds[name] != "parameter":
            return  # `change_type` has made it a variable
        tokens.expect("=")
        value = self.values.value(expression(tokens), name)
        tokens.expect(";")
        if (
            isinstance(value, float)
            and not math.isfinite(value)
            and "inf" not in statement.text.lower()
        ):
            value = Unknown(f"'{name}' works out as {value}.", statement.place)
        if isinstance(value, Unknown) and self._has_simulated and self.values.is_set(name):
            raise value.refusal(f"'{name}'")
        self.values.set_parameter(name, value)

    def _initialise(self, block: Statement) -> None:
        tokens, was_solved = block.tokens(), self.values.is_solved
        tokens.take()
        options_in(tokens)
        while not tokens.skip("end"):
            if tokens.skip(";"):
                continue
            name = tokens.name()
            tokens.expect("=")
            node, kind = expression(tokens), self.known.kinds.get(name.text)
            tokens.expect(";")
            if kind == "variable":  # a guess, for which that of an earlier solution will do
                self.values.is_solved = False
                guess = self.values.value(node, name.text)
                if isinstance(guess, float) and math.isfinite(guess):
                    self.values.initial[name.text] = guess
            elif kind is not None:
                self.known.require(name, "variable", "shock", "deterministic shock")
                self.values.is_solved = was_solved
                self.values.initial[name.text] = self.values.number(node, name.text)
        if block.keyword == "initval":
            self.stages, self.values.is_solved = [], False

    def _load(self, statement: Statement) -> None:
        """A file with a name and a value in each line."""
        name = re.sub(r"\A\w+|[\s();'\"]", "", statement.text)
        if not (path := self.workspace.folders.find(name)):
            raise statement.place.refusal(f"there is no file '{name}' to load.")
        self.workspace.folders.files.used[path] = None
        for line, text in enumerate(read_source(path).split("\n"), 1):
            try:
                for key, value in [text.split()] * bool(text.strip()):
                    if self.known.kinds.get(key) == "parameter":
                        self.values.set_parameter(key, number_in(value), is_shown=False)
                    elif key in self.known.kinds:
                        self.values.initial[key] = number_in(value)
            except ValueError:
                raise InputError("a name and a number are needed here.", path, line) from None

    def _set_homotopy(self, block: Statement) -> None:
        tokens, self._homotopy = block.tokens(), []
        tokens.take()
        options_in(tokens)
        tokens.expect(";")
        while not tokens.skip("end"):
            name = self.known.require(tokens.name(), "parameter", "shock", "deterministic shock")
            tokens.expect(",")
            ends = [expression(tokens), *([expression(tokens)] if tokens.skip(",") else [])]
            tokens.expect(";")
            self._homotopy.append((name, [self.values.number(end, name) for end in ends]))

    def _command(self, statement: Statement) -> None:
        keyword, place, tokens = statement.keyword, statement.place, statement.tokens()
        tokens.take()
        options = options_in(tokens) if keyword in (*_COUNTED, "steady") else {}
        self._note_options(statement, options)
        self._count += keyword in _COUNTED
        if keyword in _COUNTED and self.at_command and (doubt := self.workspace.doubt):
            raise doubt.refusal("the count of commands")
        if keyword in _COUNTED and (
            self._count == self.at_command if self.at_command else keyword == "estimation"
        ):
            if self.workspace.doubt:
                self.unsupported.append(Unsupported("if", *place))
            self.command = statement
            raise _Arrived
        self.skipped.append((keyword, place))
        if keyword in ("steady", "check", "stoch_simul") and not self._has_simulated:
            self._solve(keyword, place)
        if keyword in _SIMULATIONS:
            self._simulate()
        if keyword in ("osr", "method_of_moments", "estimation") and not self._has_simulated:
            self._forget_estimates(statement)

    def _simulate(self) -> None:
        if not (self._has_simulated or self.at_command or "estimation" in self._last):
            self._has_simulated = True
            raise _Arrived

    def _note_options(self, statement: Statement, options: dict[str, str]) -> None:
        """Options stay set for later commands, as they do in Dynare."""
        keyword, place = statement.keyword, statement.place
        fields: dict[str, object] = {}
        if "partial_information" in options:
            raise place.refusal("the option 'partial_information' is not supported.")
        if keyword == "estimation":
            fields, unknown = command_values(options, place)
            self.unsupported += unknown
        elif keyword in ("irf_calibration", "moment_calibration", "data"):
            self.unsupported.append(Unsupported(keyword, *place))
        elif keyword == "unit_root_vars":
            fields = {"diffuse_filter": matrix(1)}
        elif "nocheck" in options:
            fields = {"steadystate": {"nocheck": matrix(1)}}
        elif "loglinear" in options:
            fields = {"loglinear": matrix(1)}
        self.workspace.globals["options_"] = self.workspace.globals["options_"] | fields
        self.values.option_places |= dict.fromkeys(fields, place)

    def _solve(self, keyword: str, place: Place) -> None:
        """Later statements see the parameters that a homotopy or the steady state has set."""
        values, size = self.values, sum(len(block.text) for block in self._blocks)
        self.workspace.budget.spend(size // 20 + len(self.known.kinds), place)
        for end in (-2, -1) if keyword == "steady" and self._homotopy else ():
            self.stages.append(self.stage())
            for name, ends in ((name, ends) for name, ends in self._homotopy if len(ends) >= -end):
                if self.known.kinds[name] == "parameter":
                    values.set_parameter(name, ends[end], is_shown=False)
                else:
                    values.initial[name] = ends[end]
        self.stages = [*self.stages[-_MOST_STAGES:], self.stage()]
        form, values.is_solved = self.closed_form(), True
        if form and form.derived:
            numbers = values.numbers()
            usable = {n: x for n, x in form.derived.items() if isinstance(x, Expression)}
            needed = dict.fromkeys(parameters_in(usable.values()), math.nan) | numbers
            results = dict(zip(usable, evaluate(list(usable.values()), needed), strict=True))
            for name, formula in form.derived.items():
                values.set_parameter(
                    name, formula if isinstance(formula, Unknown) else float(results[name]), False
                )

    def _forget_estimates(self, command: Statement) -> None:
        if command.keyword == "osr":
            raise command.place.refusal("'osr' is not supported: it asks for optimal policy.")
        lost = Unknown(f"this '{command.keyword}' changes what it estimates.", command.place)
        for name in self.estimated.entries:
            if self.known.kinds.get(name) == "parameter":
                self.values.set_parameter(name, lost, is_shown=False)
        if self.estimated.entries:
            self.estimates_lost = lost
