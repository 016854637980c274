"""Read a .mod file into a `Model`, refusing what would not be the model that its author meant."""

import math
from difflib import get_close_matches
from pathlib import Path

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.blocks import Disturbances, read_equations
from macrobeliefs.model.dynare.declarations import Declarations, derived_in_steady_state
from macrobeliefs.model.dynare.skipped import Skipped, matlab_sets
from macrobeliefs.model.dynare.statements import DECLARATIONS, ESTIMATED, Statement, statements
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.storage.text import read_text


def read_model(path: str | Path) -> Model:
    return parse_model(read_text(Path(path)), str(path))


def parse_model(text: str, file: str = "model") -> Model:
    """Parse the text of a .mod file. `file` names it in messages."""
    try:
        reader = _Reader()
        for statement in statements(text, reader.known.kinds):
            reader.take(statement)
        return reader.finish(file)
    except InputError as error:
        raise InputError(error.cause, file, error.line) from None
    except RecursionError:
        raise InputError("an expression is nested too deeply.", file) from None


class _Reader:
    def __init__(self) -> None:
        self.known = Declarations()
        self.disturbances = Disturbances(self.known)
        self.model_blocks: list[Statement] = []
        self.derived: dict[str, Linear] = {}
        self.skipped = Skipped()
        self.lines: dict[str, int] = {}

    def take(self, statement: Statement) -> None:
        if statement.kind in DECLARATIONS:
            self.known.declare(statement)
            self.lines[statement.kind] = statement.line
        elif statement.kind == "model":
            self.model_blocks.append(statement)
        elif statement.kind in ("assignment", "shocks", *ESTIMATED):
            self._set(statement)
        else:
            self._skip(statement)

    def _set(self, statement: Statement) -> None:
        """Take values, unless they belong to an experiment that follows the estimation."""
        kind = self.known.kinds.get(statement.word)
        is_matlab = statement.kind == "assignment" and kind != "parameter"
        if self.skipped.depth or self.skipped.estimated or (is_matlab and kind):
            self.skipped.add(statement, sets_values=not is_matlab)
        elif statement.kind == "shocks":
            self.disturbances.read_shocks(statement)
        elif statement.kind in ESTIMATED:
            self.disturbances.read_estimated(statement)
        elif not is_matlab:
            self.known.assign(statement)
        else:
            self.skipped.add(statement)
            try:
                self.known.assign(statement)
            except InputError:  # MATLAB beyond arithmetic: the variable has no known value
                self.known.values.pop(statement.word, None)

    def _skip(self, statement: Statement) -> None:
        if statement.word.lower() == "steady_state_model":
            self.derived = derived_in_steady_state(statement, self.known)
        self.skipped.add(statement, matlab_sets(statement, self.known.named("parameter")))

    def finish(self, file: str) -> Model:
        known, disturbances = self.known, self.disturbances
        if not self.model_blocks:
            raise InputError("there is no 'model' block.")
        equations = read_equations(self.model_blocks, known.scope() | self.derived)
        self._check_equations(equations)
        for name, line in disturbances.measured.items():
            if name not in known.observables:
                raise InputError(
                    f"'{name}' has a measurement error but is not in 'varobs'.", line=line
                )
        used = {
            name
            for form, _ in equations
            for coefficient in (form.constant, *form.terms.values())
            for name in coefficient.parameters
        }
        starts = self._starts()
        names = [name for name in known.named("parameter") if name not in self.derived]
        sources = [*known.named("shock"), *known.observables, *disturbances.correlations]
        values = dict.fromkeys(names, math.nan) | dict.fromkeys(sources, 0.0) | starts
        values |= {name: value for name, value in known.values.items() if name in values}
        self._check_values(values, used)
        return Model(
            file,
            known.named("variable"),
            known.named("shock"),
            tuple(known.observables),
            tuple(form for form, _ in equations),
            values,
            disturbances.covariances,
            disturbances.priors,
            starts,
            known.symbols,
            known.long_names,
            self.lines | disturbances.lines,
            self._notices(file, used | {*sources}),
        )

    def _check_equations(self, equations: list[tuple[Linear, int]]) -> None:
        variables = self.known.named("variable")
        present = {name for form, _ in equations for name, _ in form.terms}
        absent = "".join(
            f" '{name}' is in no equation." for name in variables if name not in present
        )
        if len(equations) != len(variables) or absent or not variables:
            raise InputError(
                f"the model has {len(equations)} equations for {len(variables)} variables.{absent}",
                line=self.model_blocks[0].line,
            )
        for form, line in equations:
            if not any(name in variables for name, _ in form.terms):
                raise InputError("this equation has no variable.", line=line)

    def _starts(self) -> dict[str, float]:
        starts = {}
        for name, prior in self.disturbances.priors.items():
            line = self.disturbances.lines[name]
            if name in self.derived:
                raise InputError(
                    f"'{name}' is estimated, but 'steady_state_model' sets it.", line=line
                )
            usual = self.known.values.get(name, math.nan) if prior.shape == "flat" else prior.mean
            starts[name] = self.disturbances.starts.get(name, usual)
            if name in self.disturbances.starts and not prior.lower <= starts[name] <= prior.upper:
                bounds = f"[{prior.lower:g}, {prior.upper:g}]"
                raise InputError(
                    f"'{name}' starts at {starts[name]:g}, outside {bounds}.", line=line
                )
        return starts

    def _check_values(self, values: dict[str, float], used: set[str]) -> None:
        known = self.known
        unassigned = [name for name in sorted(used) if name not in known.values]
        read = {source for sources in known.sources.values() for source in sources}
        for name, line in known.matlab_lines.items():
            near = get_close_matches(name, unassigned, n=1, cutoff=0.8)
            if near and name not in read:
                raise InputError(f"'{name}' is not declared. Did you mean '{near[0]}'?", line=line)
        for name in unassigned:
            if math.isnan(values[name]):
                raise InputError(f"the parameter '{name}' has no value.", line=known.lines[name])

    def _notices(self, file: str, used: set[str]) -> tuple[str, ...]:
        notices = [f"{file}: {self.skipped.notice()}"] if self.skipped.statements else []
        priors = self.disturbances.priors
        for name, sources in self.known.sources.items():
            if name in used and name not in priors and (estimated := sources & priors.keys()):
                notices.append(
                    f"{file}: '{name}' is computed once from '{min(estimated)}' and, as in Dynare, "
                    "does not follow its estimate. Use a '#' local in the model if it should."
                )
        return tuple(notices)
