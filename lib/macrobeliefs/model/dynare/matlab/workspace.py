"""Calls in MATLAB code: the user's own files, and the functions that act on the workspace."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.model.algebra.functions import FUNCTION_NAMES
from macrobeliefs.model.dynare.matlab import values
from macrobeliefs.model.dynare.matlab.evaluation import FAULTS, Frame, Handle
from macrobeliefs.model.dynare.matlab.execution import Execution, Jump
from macrobeliefs.model.dynare.matlab.functions import HARMLESS, pure_function
from macrobeliefs.model.dynare.matlab.loading import Folders
from macrobeliefs.model.dynare.matlab.parsing import Code, Function, parse_code
from macrobeliefs.model.dynare.matlab.solvers import SOLVERS, solve
from macrobeliefs.model.dynare.matlab.values import Unknown, UnknownValue, matrix, text_of
from macrobeliefs.model.dynare.source.limits import DEEPEST_CALLS, MOST_MATLAB_STEPS, Budget, beyond
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.syntax import Node

# Whatever becomes of their outputs, these may run any code or set Dynare's globals.
_FAR_REACHING = {"evalc", "dynare", "builtin"}
_FAR_REACHING |= {"set_parameters", "set_shocks_param", "set_shock_stderr_value", "source"}
_ACTIONS = {"eval", "evalin", "assignin", "feval", "run", "load", "save", "matfile", "global"}
_ACTIONS |= {"clear", "clearvars", "cd", "pwd", "addpath", "error", "exist", "set_param_value"}
_ACTIONS |= {"get_param_by_name", "persistent", "system", "unix", "dos", "websave", "urlwrite"}
_ACTIONS |= {"datatomfile", "xlswrite", "csvwrite", "dlmwrite"}
_SIMULATIONS = re.compile(r"resol|stoch_simul|dynare_(resolve|estimation_init)|simul_backward_\w+")


class Workspace(Execution):
    """Nothing is run: a function is one of ours, or is read from the user's file, or is unknown."""

    def __init__(self, folders: Folders, is_vouched: Callable[[Place], bool]) -> None:
        super().__init__(Budget(MOST_MATLAB_STEPS, "steps in following MATLAB code"), is_vouched)
        self.folders = folders
        self.on_simulation: Callable[[], None] = lambda: None  # by one of Dynare's routines
        self._callers: list[Frame] = []

    def copy(self) -> "Workspace":
        """One with the same values, which can change without changing these."""
        other = Workspace(self.folders, self.is_vouched)
        other.budget, other.globals = self.budget, dict(self.globals)
        other.base.variables, other.base.lost = dict(self.base.variables), self.base.lost
        other.skipped = self.skipped
        other.base.globals |= self.base.globals
        return other

    @contextmanager
    def inside(self, frame: Frame, place: Place) -> Iterator[None]:
        if len(self._callers) == DEEPEST_CALLS:
            raise beyond("nested calls", DEEPEST_CALLS, place)
        self._callers.append(self.frame)
        self.frame = frame
        try:
            yield
        finally:
            self.frame = self._callers.pop()

    def call(self, name: str, arguments: list[Any], count: int, place: Place) -> Sequence[Any]:
        if name in self.frame.functions:
            return self.call_function(self.frame.functions[name], arguments, count, place)
        if name in _ACTIONS:
            return self._act(name, arguments, count, place)
        if _SIMULATIONS.fullmatch(name):
            self.on_simulation()
        if name in SOLVERS:
            return solve(self, name, arguments, place)
        # A user's file takes the place of MATLAB's function, but copies of `normcdf` abound.
        if name not in FUNCTION_NAMES and (code := self.folders.code(name, place)):
            return self._run_file(code, arguments, count, place)
        if function := pure_function(name, len(arguments)):
            result = function(*arguments)
            results = result if isinstance(result, tuple) else (result,)
            if name == "size" and count == 2:
                results = tuple(result.flat)
            kinds = (np.ndarray, str, dict, values.Cell, Handle, Unknown)
            return [x if isinstance(x, kinds) else matrix(x) for x in results[: max(count, 1)]]
        self.surprises += 1
        unknown = Unknown(f"the function '{name}' is not known.", place)
        for handle in (x for x in arguments if isinstance(x, Handle)):  # which it may call
            with self.doubting(unknown):
                self.apply(handle, [unknown] * len(handle.node.parts[:-1]), 1)
        if name in _FAR_REACHING or not (count or HARMLESS.fullmatch(name)):
            self.cannot_follow(
                f"'{name}' is not a known command, nor a file beside the model.", place
            )
        if not count and self.frame is self.base:
            self.skipped[place] = "MATLAB"
        if not arguments:
            return [self.undefined(name, place)] * count
        return [self.frame.lost or unknown] * count

    def apply(self, handle: Handle, arguments: list[Any], count: int) -> Sequence[Any]:
        node = handle.node
        given = dict(zip((name.text for name in node.parts[:-1]), arguments, strict=False))
        frame = Frame(handle.frame.variables | given, set(), handle.frame.functions)
        self.budget.spend(len(frame.variables) // 100, node.place)
        with self.inside(frame, node.place):
            if node.text:
                return self.call(node.text, arguments, count, node.place)
            return self.outputs(node.parts[-1], count)

    def call_function(
        self, function: Function, arguments: list[Any], count: int, place: Place
    ) -> list[Any]:
        given = dict(zip(function.inputs, arguments, strict=False))
        given |= {"nargin": matrix(len(arguments)), "nargout": matrix(count)}
        with self.inside(Frame(given, set(), function.siblings), place):
            self.run_function(function.body)
            results = [(name, self.variable(name)) for name in function.outputs]
            return [self.undefined(n, function.body.place) if x is None else x for n, x in results]

    def _run_file(self, code: Code, arguments: list[Any], count: int, place: Place) -> list[Any]:
        if code.functions and not code.body.parts:
            return self.call_function(next(iter(code.functions.values())), arguments, count, place)
        self.frame.functions = self.frame.functions | code.functions
        with self.inside(self.frame, place):
            self.run_function(code.body)
        return []

    def _act(self, name: str, arguments: list[Any], count: int, place: Place) -> Sequence[Any]:
        """An action that cannot be worked out is never passed over."""
        self.surprises += name not in ("eval", "global")
        try:
            return getattr(self, f"_{name}")(place, count, *arguments) or []
        except (UnknownValue, *FAULTS) as error:
            if isinstance(error, UnknownValue) and error.unknown is self.base.lost:
                raise error.unknown.refusal(f"what '{name}' does in line {place.line}") from None
            why = error.unknown.cause if isinstance(error, UnknownValue) else ""
            if count and name in ("exist", "get_param_by_name", "load", "eval", "evalin"):
                raise
            cause = f"what '{name}' does here cannot be worked out{': ' + why if why else '.'}"
            if name in ("set_param_value", "assignin", "evalin"):
                raise self.refusal(cause, place) from None
            self.cannot_follow(cause, place)
            return []

    def _set(self, name: str, value: Any, place: Place) -> None:
        self.store(Node("name", name, (), place), value)

    def _eval(self, place: Place, count: int, code: Any) -> Sequence[Any]:
        text = text_of(code)
        self.budget.spend(len(text) // 4, place)
        body = parse_code(text.replace("\0", " "), [place] * (text.count("\n") + 1)).body
        with self.inside(self.frame, place):
            if count:
                return self.outputs(body.parts[0].parts[0], count)
            self.run(body)
        return []

    def _scope(self, name: Any) -> Frame:
        others = [frame for frame in self._callers if frame is not self.frame]
        return self.base if text_of(name) == "base" or not others else others[-1]

    def _evalin(self, place: Place, count: int, scope: Any, code: Any) -> Sequence[Any]:
        with self.inside(self._scope(scope), place):
            return self._eval(place, count, code)

    def _assignin(self, place: Place, count: int, scope: Any, name: Any, value: Any) -> None:
        with self.inside(self._scope(scope), place):
            self._set(text_of(name), value, place)

    def _feval(self, place: Place, count: int, function: Any, *arguments: Any) -> Sequence[Any]:
        if isinstance(function, Handle):
            return self.apply(function, list(arguments), count)
        return self.call(text_of(function), list(arguments), count, place)

    def _run(self, place: Place, count: int, name: Any) -> None:
        if not (code := self.folders.code(text_of(name).removesuffix(".m"), place)):
            raise self.refusal(f"there is no file '{text_of(name)}'.", place)
        self._run_file(code, [], 0, place)

    def _load(self, place: Place, count: int, *words: Any) -> Sequence[Any]:
        name, *wanted = [word for word in map(text_of, words) if not word.startswith("-")]
        content = self.doubt or self.folders.load(name, wanted, place)
        if count:
            return [content]
        if isinstance(content, Unknown) and not wanted:
            self.lose_variables(content)
        elif isinstance(content, np.ndarray):
            self._set(Path(name).stem, content, place)
        else:
            for key in content if isinstance(content, dict) else wanted:
                self._set(key, content[key] if isinstance(content, dict) else content, place)
        return []

    def _save(self, place: Place, count: int, *words: Any) -> None:
        texts = [word for word in words if isinstance(word, str)]
        name, *wanted = [word for word in texts if not word.startswith("-")] or ["matlab"]
        content = {key: self.variable(key) for key in wanted or self.frame.variables}
        is_plain = len(texts) == len(words) and not any(x.startswith("-") for x in texts)
        is_known = is_plain and not self.doubt and all(x is not None for x in content.values())
        self.folders.save(name, content if is_known else None, place)

    def _matfile(self, place: Place, count: int, name: Any, *options: Any) -> Sequence[Any]:
        self.folders.save(text_of(name), None, place)
        return [Unknown("'matfile' is not followed.", place)]

    def _websave(self, place: Place, count: int, name: Any, *_: Any) -> None:
        self.folders.save(name if isinstance(name, str) else "?", None, place)

    _datatomfile = _xlswrite = _csvwrite = _dlmwrite = _websave

    def _urlwrite(self, place: Place, count: int, address: Any, name: Any, *_: Any) -> None:
        self.folders.save(text_of(name), None, place)

    def _system(self, place: Place, count: int, *_: Any) -> Sequence[Any]:
        """Another program cannot reach the workspace, but may change any file."""
        self.folders.changed = Unknown("this command is not run, and may change files.", place)
        return [self.folders.changed] * count

    _unix = _dos = _system

    def _persistent(self, place: Place, count: int, *names: str) -> None:
        """As in a first call, so that nothing depends on the draw before."""
        self.frame.variables |= dict.fromkeys(names, np.zeros((0, 0)))

    def _global(self, place: Place, count: int, *names: str) -> None:
        for name in names:
            self.globals.setdefault(name, self.frame.variables.get(name, np.zeros((0, 0))))
            self.frame.globals.add(name)

    def _clear(self, place: Place, count: int, *names: Any) -> None:
        """A wildcard clears nothing here, since code that runs reads nothing that it cleared."""
        for name in names:
            if self.doubt and name in self.frame.variables:
                self._set(name, self.doubt, place)
            elif "-except" not in names:
                self.frame.variables.pop(name, None)

    _clearvars = _clear

    def _cd(self, place: Place, count: int, *folder: Any) -> Sequence[Any]:
        before = self._pwd(place, count)
        if folder:
            self.folders.current = Path(
                self.folders.current or ".", text_of(folder[0]).replace("\\", "/")
            )
        return before

    def _pwd(self, place: Place, count: int) -> Sequence[Any]:
        return [str((self.folders.current or Path()).absolute())]

    def _addpath(self, place: Place, count: int, *folders: Any) -> None:
        self.folders.add([folder for folder in folders if isinstance(folder, str)])

    def _error(self, place: Place, count: int, message: Any = "", *_: Any) -> None:
        self.jump(Jump("error", place, message if isinstance(message, str) else ""))

    def _exist(self, place: Place, count: int, name: Any, kind: Any = "") -> Sequence[Any]:
        if self.variable(text_of(name)) is not None and kind in ("", "var"):
            values.known(self.variable(name))
            return [matrix(1)]
        if name == "OCTAVE_VERSION" or (kind == "var" and not self.frame.lost):
            return [matrix(0)]
        return [Unknown(f"whether '{name}' exists when the file runs is not known.", place)]

    def _place_of(self, name: Any) -> int:
        return list(self.globals["M_"]["param_names"].items.flat).index(text_of(name).strip()) + 1

    def _set_param_value(self, place: Place, count: int, name: Any, value: Any) -> None:
        old = self.globals["M_"]
        new = values.with_entries(old["params"], [self._place_of(name)], self.doubt or value)
        self.globals["M_"] = old | {"params": new}
        self.on_write("M_", old, place)

    def _get_param_by_name(self, place: Place, count: int, name: Any) -> Sequence[Any]:
        return [matrix(values.indexed(self.globals["M_"]["params"], [self._place_of(name)]))]
