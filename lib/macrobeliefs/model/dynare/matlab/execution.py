"""Follow MATLAB statements, where their conditions may be known, unknown or rest on parameters."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.model.algebra.calculus import either, required
from macrobeliefs.model.algebra.expressions import ONE, Expression
from macrobeliefs.model.dynare.matlab import values
from macrobeliefs.model.dynare.matlab.evaluation import FAULTS, Evaluation, root_of
from macrobeliefs.model.dynare.matlab.values import Unknown, UnknownValue, matrix
from macrobeliefs.model.dynare.source.limits import Budget
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.syntax import Node

DYNARE_GLOBALS = ("M_", "options_", "oo_", "estim_params_", "bayestopt_")
_UNDEFINED = np.full((1, 1), np.nan)
_MOST_ROUNDS = 5_000  # of one loop. A longer one is a simulation, and its results stay unknown.


class Jump(Exception):
    """`return`, `break`, `continue` or `error`."""

    def __init__(self, kind: str, place: Place, message: str = "") -> None:
        self.kind, self.place, self.message = kind, place, message


class Execution(Evaluation):
    """Code that may or may not run is followed in `doubt`, and all that it assigns is unknown."""

    def __init__(self, budget: Budget, is_vouched: Callable[[Place], bool]) -> None:
        super().__init__(budget)
        self.is_vouched = is_vouched
        self.base.globals |= set(DYNARE_GLOBALS)
        self.on_statement: Callable[[int], None] = lambda number: None  # one of Dynare's
        self.on_write: Callable[[str, Any, Place], None] = lambda name, old, place: None
        self.requirements: dict[str, Expression] = {}  # NaN where the code gives up
        self.skipped: dict[Place, str] = {}
        self.failure_flag = ""  # the output by which the function in hand reports a failure
        self._doubt: Unknown | None = None
        self._doubtful_jumps: dict[str, Unknown] = {}
        self._reached = ONE  # the condition on the parameters under which this code runs

    @property
    def doubt(self) -> Unknown | None:
        return self._doubt or next(iter(self._doubtful_jumps.values()), None)

    @contextmanager
    def doubting(self, doubt: Unknown) -> Iterator[None]:
        before, self._doubt = self._doubt, self._doubt or doubt
        try:
            yield
        finally:
            self._doubt = before

    def refusal(self, cause: str, place: Place) -> InputError:
        """For a statement that may change the model in a way that cannot be followed."""
        spot = f"{place.file.rsplit('/', 1)[-1]}:{place.line}"
        return place.refusal(f"{cause} If it leaves the model as it is, pass '--vouch {spot}'.")

    def cannot_follow(self, cause: str, place: Place) -> None:
        """Inside a function that sees none of Dynare's globals, only its own results are lost."""
        if self.frame is self.base or not self.frame.globals.isdisjoint(DYNARE_GLOBALS):
            raise self.refusal(cause, place)
        self.lose_variables(Unknown(self.refusal(cause, place).cause, place))

    def lose_variables(self, why: Unknown) -> None:
        self.budget.spend(len(self.frame.variables) // 20, why.place)
        self.frame.variables = dict.fromkeys(self.frame.variables, why)
        self.frame.lost = why

    def store(self, target: Node, new: Any) -> None:
        """target = new"""
        name = root_of(target)
        if name.kind != "name":
            return self.cannot_follow("this assignment cannot be read.", target.place)
        value = self.assigned(target, self.doubt or new)
        if name.text not in self.frame.globals:
            self.frame.variables[name.text] = value
            return None
        old, self.globals[name.text] = self.globals.get(name.text), value
        try:
            return self.on_write(name.text, old, target.place)
        except InputError:
            self.globals[name.text] = old
            raise

    def run(self, node: Node) -> None:
        if node.kind == "block":
            for statement in node.parts:
                self.run(statement)
            return
        self.budget.spend(1, node.place)
        if node.kind != "dynare" and self.is_vouched(node.place):
            self.skipped[node.place] = "what you vouched for"
            return
        match node.kind:
            case "dynare":
                self.on_statement(int(node.text))
            case "assign":
                source, *targets = node.parts
                for target, new in zip(targets, self.outputs(source, len(targets)), strict=False):
                    self.store(target, new)
            case "evaluate":
                self.outputs(node.parts[0], 0)
            case "if":
                self._choose(node.parts)
            case "for" | "while":
                self._loop(node)
            case "try":
                self._try(node)
            case "unreadable":
                self.cannot_follow(f"this line cannot be read: {node.text}.", node.place)
            case _:
                self.jump(Jump(node.kind, node.place))

    def jump(self, jump: Jump) -> None:
        if not (doubt := self.doubt):
            raise jump
        if jump.kind != "error" and (jump.kind != "return" or self.frame is not self.base):
            self._doubtful_jumps.setdefault(jump.kind, doubt)

    def run_function(self, body: Node) -> None:
        """Up to its end or a `return`."""
        doubtful = self._doubtful_jumps.copy()
        try:
            self.run(body)
        except Jump as jump:
            if jump.kind == "error":
                raise
        finally:
            self._doubtful_jumps = doubtful

    def _condition(self, node: Node) -> Expression | Unknown:
        try:
            return values.condition(self.value(node))
        except UnknownValue as error:
            where = node.place.seen_from(error.unknown.place.file)
            cause = error.unknown.cause
            if "depends on it" not in cause:
                cause += f" The condition in {where} depends on it."
            return Unknown(cause, error.unknown.place)
        except FAULTS:
            return Unknown("this condition cannot be worked out.", node.place)

    def _perhaps(self, parts: tuple[Node, ...], doubt: Unknown) -> None:
        with self.doubting(doubt):
            for part in parts:
                if part.kind == "block":
                    self.run(part)
                else:
                    self.value(part)

    def _try(self, node: Node) -> None:
        before = self.surprises
        try:
            self.run(node.parts[0])
        except Jump as jump:
            if jump.kind != "error":
                raise
            for handler in node.parts[1:]:
                self.run(handler)
        if self.surprises > before:
            self._perhaps(node.parts, Unknown("whether this 'try' fails is not known.", node.place))

    def _choose(self, parts: tuple[Node, ...]) -> None:
        for i in range(0, len(parts), 2):
            holds = self.doubt or self._condition(parts[i])
            if isinstance(holds, Unknown):
                return self._perhaps(parts[i:], holds)
            if holds.value is None:
                return self._both(holds, parts[i + 1], parts[i + 2 :])
            if holds.value:
                return self.run(parts[i + 1])
        return None

    def _both(self, holds: Expression, body: Node, others: tuple[Node, ...]) -> None:
        """A condition on parameters. Variables take their value from the branch that applies."""
        frame, reached, outcomes = self.frame, self._reached, []
        variables, shared, failed = frame.variables, self.globals, []
        self.budget.spend(len(variables) // 10, body.place)
        for condition, parts in ((holds, None), (ONE - holds, others)):
            frame.variables, self.globals = dict(variables), dict(shared)
            self._reached = reached * condition
            try:
                self.run(body) if parts is None else self._choose(parts)
                outcomes.append((frame.variables, self.globals))
                failed.append(self._has_failed())
            except Jump as jump:
                self._give_up(jump)
            finally:
                self._reached = reached
        if not outcomes:
            raise Jump("error", body.place)
        frame.variables, self.globals = (
            _merged(holds, (yes, no), (failed[0], failed[-1]), body.place)
            for yes, no in zip(outcomes[0], outcomes[-1], strict=True)
        )

    def _has_failed(self) -> bool:
        flag = self.variable(self.failure_flag)
        return isinstance(flag, np.ndarray) and flag.dtype != object and bool(flag.any())

    def _give_up(self, jump: Jump) -> None:
        if jump.kind != "error" and not (jump.kind == "return" and self._has_failed()):
            cause = f"this '{jump.kind}' depends on the parameters, and cannot be followed."
            raise jump.place.refusal(cause)
        what = f"{jump.place.file} gives up in line {jump.place.line}"
        before = self.requirements.get(what)
        now = required(ONE - self._reached)
        self.requirements[what] = before + now if before else now

    def _loop(self, node: Node) -> None:
        *head, body = node.parts
        outer, reserve = self._doubtful_jumps.copy(), 0.75 * self.budget.left
        for doubt in self._rounds(node):
            if self.budget.left < reserve:
                doubt = Unknown("this loop is too long to be followed.", node.place)
            try:
                if doubt:  # twice, since the first round reads what a later one would have changed
                    with self.doubting(doubt):
                        if node.kind == "for":
                            self.store(head[0], doubt)
                        self._perhaps((body, body), doubt)
                    break
                self.run(body)
            except Jump as jump:
                if jump.kind == "break":
                    break
                if jump.kind != "continue":
                    raise
        jumps = self._doubtful_jumps
        self._doubtful_jumps = {k: x for k, x in jumps.items() if k == "return"} | outer

    def _rounds(self, node: Node) -> Iterator[Unknown | None]:
        """None for each round that is sure to run, and then the reason if more may follow."""
        endless = Unknown("what this loop assigns cannot be worked out.", node.place)
        if node.kind == "while":
            for _ in range(_MOST_ROUNDS):
                holds = self.doubt or self._condition(node.parts[0])
                if isinstance(holds, Expression) and holds.value == 0:
                    return
                yield holds if isinstance(holds, Unknown) else None if holds.value else endless
            yield endless
            return
        items = self.value(node.parts[1])
        is_short = isinstance(items, np.ndarray | values.Cell)
        if not is_short or values.shape_of(items)[1] > _MOST_ROUNDS:
            yield items if isinstance(items, Unknown) else endless
            return
        for column in range(values.shape_of(items)[1]):
            self.store(node.parts[0], values.indexed(items, [values.EVERYTHING, column + 1]))
            yield self.doubt


def _merged(
    holds: Expression, pair: tuple[Any, Any], failed: tuple[bool, bool], place: Place
) -> Any:
    """One value of those from two branches, each of which may have reported a failure."""
    yes, no = pair
    if yes is no or (isinstance(yes, str) and isinstance(no, str) and yes == no):
        return yes
    if isinstance(yes, dict) and isinstance(no, dict):
        return {x: _merged(holds, (yes.get(x), no.get(x)), failed, place) for x in yes | no}
    try:
        yes, no = map(_numeric, pair, failed)
        if yes.shape == no.shape or any(x is _UNDEFINED for x in (yes, no)):
            return values.entrywise(either, holds, yes, no)
    except UnknownValue as error:
        return error.unknown
    except FAULTS:
        pass
    return Unknown("the branches of this 'if' assign different kinds of value.", place)


def _numeric(value: Any, has_failed: bool) -> values.Array:
    """What a branch leaves undefined is NaN, since MATLAB would stop at its use."""
    if isinstance(value, str):
        raise TypeError
    try:
        return _UNDEFINED if value is None else matrix(value)
    except UnknownValue as error:
        if has_failed or error.unknown.name:
            return _UNDEFINED
        raise
