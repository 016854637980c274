"""Make a `Model` of a file's equations and of the values in force."""

import math
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from macrobeliefs.model.algebra.calculus import Substitution, required
from macrobeliefs.model.algebra.expressions import ZERO, Expression, apply, number, parameters_in
from macrobeliefs.model.dynare.blocks.closed_form import ClosedForm, as_expression
from macrobeliefs.model.dynare.blocks.equations import Equations
from macrobeliefs.model.dynare.blocks.options import estimation_options
from macrobeliefs.model.dynare.matlab.values import Unknown
from macrobeliefs.model.dynare.session import Session
from macrobeliefs.model.dynare.source.limits import MOST_WITH_SHIFTS, beyond
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.linearisation import at_rest, in_logs, linearise, nonlinearity, slopes
from macrobeliefs.model.model import Model, SteadyState
from macrobeliefs.model.options import EstimationOptions
from macrobeliefs.model.steady_state import numerical_steady_state

_TOLERANCE = 1e-5  # of each residual at a steady state that the file gives


def assemble(
    file: str, session: Session, equations: Equations, trends: Mapping[str, Expression]
) -> Model:
    return _Assembly(file, session, equations, trends).model()


class _Assembly:
    def __init__(
        self, file: str, session: Session, equations: Equations, trends: Mapping[str, Expression]
    ) -> None:
        self.file, self.session, self.equations, self.trends = file, session, equations, trends
        self.known, self.calibration = session.known, session.values
        self.form = session.closed_form()
        self.in_equations = {leaf.name for leaf in equations.leaves if not leaf.operation}
        self.in_equations |= parameters_in(trends.values())
        derived = self.form.derived if self.form else {}
        self.derived = {
            name: self._known(x, f"'{name}'")
            for name, x in derived.items()
            if name in self.in_equations or isinstance(x, Expression)
        }
        self.is_linear = not any(nonlinearity(row.residual) for row in equations.dynamic)
        self.options = self._options()
        shocks = self.known.named("shock", "deterministic shock")
        self.means = {name: self.calibration.initial.get(name, 0.0) for name in shocks}

    def _known(self, value: Expression | Unknown, what: str) -> Expression:
        if isinstance(value, Unknown):
            raise value.refusal(what, self.calibration.names())
        return value

    def _options(self) -> EstimationOptions:
        session, folder = self.session, self.session.workspace.folders.current or Path()
        command = (
            session.command if session.command and session.command.keyword == "estimation" else None
        )
        line = command.place.line if command and command.place.file == self.file else None
        fields = session.workspace.globals["options_"]
        if not command:
            fields = {
                name: x for name, x in fields.items() if name in ("loglinear", "diffuse_filter")
            }
        unsupported = session.unsupported if command else []
        return estimation_options(fields, self.calibration.option_places, folder, line, unsupported)

    def model(self) -> Model:
        known, disturbances = self.known, self.calibration.disturbances
        self._check()
        entries, calibrated = self.session.estimated.entries, self.calibration.numbers()
        starts = self.session.estimated.starts(calibrated)
        if self.session.command and self.session.command.keyword == "stoch_simul":
            if lost := self.session.estimates_lost:
                raise lost.refusal("the values at this command")
            starts |= {
                name: calibrated.get(name, 0.0 if name not in self.in_equations else starts[name])
                for name in starts
            }
        sources = [*known.named("shock"), *known.observables, *disturbances.correlations.values()]
        values = dict.fromkeys(known.named("parameter"), math.nan) | dict.fromkeys(sources, 0.0)
        values |= starts | {name: x for name, x in calibrated.items() if name in values}
        self._check_values(self.in_equations - self.derived.keys(), values)
        rows, steady = self._linear_forms(values, starts)
        needed = [steady.derived[name] for name in self.in_equations & steady.derived.keys()]
        needed += [
            *steady.requirements.values(),
            *(steady.levels.values() if steady.linearised else ()),
        ]
        self._check_values(parameters_in(needed), values)
        read = parameters_in([*steady.derived.values(), *steady.levels.values(), *needed])
        put = at_rest({}, self.derived)
        places = {name: entry.place for name, entry in entries.items()}
        places |= {"varobs": known.places["varobs"]} if known.observables else {}
        model = Model(
            self.file,
            self.equations.variables,
            known.named("shock"),
            tuple(known.observables),
            rows,
            {name: x for name, x in values.items() if name not in self.derived or name in read},
            disturbances.expressions(list(entries)),
            {name: entry.prior for name, entry in entries.items()},
            starts,
            known.symbols,
            known.long_names,
            {name: place.line for name, place in places.items() if place.file == self.file},
            steady=steady,
            trends={name: put(trend) for name, trend in self.trends.items()},
            options=self.options,
            sources=tuple(self.session.workspace.folders.files.used),
            tags=self.equations.tags,
        )
        if self.is_linear or not self.options.loglinear:
            return model
        named = tuple(name for name in self.options.named if name not in ("loglinear", "logdata"))
        return replace(in_logs(model), options=replace(self.options, named=named))

    def _check(self) -> None:
        known, equations = self.known, self.equations
        for name, place in self.calibration.disturbances.measured.items():
            if name not in known.observables:
                raise place.refusal(f"'{name}' has a measurement error but is not in 'varobs'.")
        for name in set(known.observables) - set(equations.variables):
            raise known.places["varobs"].refusal(f"'{name}' is observed, but is in no equation.")
        for name, entry in self.session.estimated.entries.items():
            if name in self.derived:
                raise entry.place.refusal(f"'{name}' is estimated, but the steady state sets it.")
        reach: dict[tuple[str, bool], int] = {}
        for leaf in equations.leaves:
            key = leaf.name, leaf.index > 0
            reach[key] = max(reach.get(key, 0), abs(leaf.index) - 1)
        if len(equations.variables) + sum(reach.values()) > MOST_WITH_SHIFTS:
            what = "variables, with one for each further lead and lag,"
            raise beyond(what, MOST_WITH_SHIFTS, equations.place)

    def _check_values(self, used: set[str], values: Mapping[str, float]) -> None:
        calibration, entries = self.calibration, self.session.estimated.entries
        strays = [x for x in calibration.workspace.base.variables if x not in self.known.kinds]
        for name in (name for name in self.known.named("parameter") if name in used):
            value = calibration.parameter(name)
            if not isinstance(value, Unknown) and not math.isnan(value):
                continue
            if name in entries and not math.isnan(values[name]):
                continue
            if isinstance(value, Unknown) and (
                calibration.is_set(name) or value.place != self.known.places[name]
            ):
                raise value.refusal(f"'{name}'", calibration.names())
            near = get_close_matches(name, strays, n=1, cutoff=0.8)
            hint = (
                f" Is '{near[0]}', which is assigned but not declared, meant for it?"
                if near
                else ""
            )
            if lost := calibration.workspace.base.lost:
                raise lost.refusal(f"'{name}'")
            raise self.known.places[name].refusal(f"the parameter '{name}' has no value.{hint}")

    def _linear_forms(
        self, values: Mapping[str, float], starts: Mapping[str, float]
    ) -> tuple[tuple[Linear, ...], SteadyState]:
        """Linear equations stand as they are, unless they rest on a steady state."""
        residuals = [row.residual for row in self.equations.dynamic]
        means = {name: number(mean) for name, mean in self.means.items()}
        requirements = dict(self.form.requirements) if self.form else {}
        at_zero = at_rest(means, self.derived)
        if self.is_linear and not self._needs_steady_state(at_zero):
            rows = tuple(Linear(at_zero(x), slopes(x, at_zero)) for x in residuals)
            given = (
                self.form.levels
                if self.form
                else {x: number(self._guess(x)) for x in self.equations.variables}
            )
            levels = {name: x for name, x in given.items() if isinstance(x, Expression)}
            if self.options.loglinear:
                levels = self._levels(values, starts)
            return rows, SteadyState(levels, derived=self.derived, requirements=requirements)
        levels = self._levels(values, starts)
        at = at_rest(levels | means, self.derived)
        if not self.form:
            cause = "no solution was found from the values in 'initval'"
            requirements[cause] = sum(levels.values(), ZERO)
        else:
            requirements |= {f"the steady state of '{x}' is undefined": levels[x] for x in levels}
        for residual, place in self.equations.static if self.form and self._is_checked() else ():
            cause = f"the steady state does not solve the equation in {place.seen_from(self.file)}"
            holds = required(apply("<=", apply("abs", at(residual)), number(_TOLERANCE)))
            requirements[cause] = requirements.get(cause, ZERO) + holds
        steady = SteadyState(levels, True, derived=self.derived, requirements=requirements)
        return linearise(residuals, at, levels), steady

    def _guess(self, name: str) -> float:
        return self.calibration.initial.get(name, 0.0)

    def _is_checked(self) -> bool:
        """With `nocheck` or a diffuse filter, variables may grow from the steady state given."""
        steady = self.session.workspace.globals["options_"].get("steadystate")
        nocheck = steady.get("nocheck", 0.0) if isinstance(steady, dict) else 0.0
        is_off = getattr(as_expression(nocheck, "nocheck", self.equations.place), "value", 0) == 1
        return not is_off and self.options.start != "diffuse"

    def _needs_steady_state(self, at_zero: Substitution) -> bool:
        equations = self.equations
        resting = {x.name for x in equations.leaves if x.operation == "steady"} - self.means.keys()
        if not (resting or equations.has_static or (self.form and not self._is_checked())):
            return False
        given = self.form.levels.values() if self.form else ()
        rests_at_zero = all(
            at_zero(x.residual).value == 0 for x in equations.static + equations.dynamic
        )
        return not rests_at_zero or any(getattr(level, "value", None) != 0 for level in given)

    def _levels(
        self, values: Mapping[str, float], starts: Mapping[str, float]
    ) -> dict[str, Expression]:
        equations = self.equations
        if self.form:
            return self._given_levels(self.form)
        last = {**values, **self.session.stage()}
        stages = [last | stage for stage in self.session.stages] + [last, last | dict(starts)]
        distinct = [x for i, x in enumerate(stages) if i == 0 or x != stages[i - 1]]
        guesses = {name: self._guess(name) for name in equations.variables}
        residuals = [row.residual for row in equations.static]
        return numerical_steady_state(residuals, guesses, self.means, distinct)

    def _given_levels(self, form: ClosedForm) -> dict[str, Expression]:
        levels = {
            name: self._known(form.levels[name], f"the steady state of '{name}'")
            for name in self.equations.variables
            if name in form.levels
        }
        means = {name: number(mean) for name, mean in self.means.items()}
        for name, (residual, _) in self.equations.algebra.added.items():
            levels[name] = -at_rest(levels | means, self.derived)(residual)
        return levels
