"""The values in force at a point of the file, which Dynare's statements and MATLAB both set."""

import math
import re
from typing import Any

import numpy as np

from macrobeliefs.model.dynare.blocks.closed_form import as_expression
from macrobeliefs.model.dynare.blocks.declarations import Declarations
from macrobeliefs.model.dynare.blocks.shocks import Disturbances
from macrobeliefs.model.dynare.matlab.evaluation import FAULTS, Frame
from macrobeliefs.model.dynare.matlab.functions import PARTIAL
from macrobeliefs.model.dynare.matlab.values import Unknown, UnknownValue, cell_of, matrix, numbers
from macrobeliefs.model.dynare.matlab.workspace import Workspace
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.syntax import Node, nodes_in

_SOME = {PARTIAL: ""}
_HARMLESS_FIELDS = re.compile(r"[fd]name|\w+_(tex|long|histval)|(exo_)?det_shocks|sigma_e_is_\w+")
_FORBIDDEN_FIELDS = {
    "oo_": ("steady_state", "exo_steady_state", "exo_det_steady_state"),
    "options_": (
        *("steadystate_flag", "ramsey_policy", "discretionary_policy", "partial_information"),
        *("varobs", "trend_coeffs", "endogenous_prior_restrictions"),
    ),
}


class Calibration:
    """As in Dynare, parameters live in `M_.params`, apart from MATLAB variables of their names."""

    def __init__(self, known: Declarations, workspace: Workspace, name: str) -> None:
        self.known, self.workspace, self.disturbances = known, workspace, Disturbances(known)
        self.initial: dict[str, float] = {}  # of variables and shocks, from `initval`
        self.is_solved = False  # whether `steady` has replaced those of the variables
        self.sources: dict[str, set[str]] = {}  # the parameters that each value was computed from
        self.option_places: dict[str, Place] = {}
        self._shown: dict[str, Any] = {}
        self._index = {name: i for i, name in enumerate(known.named("parameter"))}
        self._unset = [
            Unknown(f"the parameter '{name}' has no value.", known.places[name])
            for name in self._index
        ]
        fields: dict[str, Any] = {
            "fname": name,
            "dname": name,
            "params": cell_of(self._unset).items,
        }
        for prefix, kind in (("param", "parameter"), ("endo", "variable"), ("exo", "shock")):
            names = known.named(kind)
            fields |= {f"{prefix}_names": cell_of(names, True), f"{prefix}_nbr": matrix(len(names))}
        fields |= {"orig_endo_nbr": fields["endo_nbr"], "aux_vars": np.zeros((0, 0))}
        workspace.globals |= {"M_": fields | _SOME, "options_": _SOME, "oo_": _SOME}
        workspace.on_write = self._on_write
        self.show_covariances()

    def _update(self, **fields: Any) -> None:
        self.workspace.globals["M_"] = self.workspace.globals["M_"] | fields

    def show_covariances(self, place: Place | None = None) -> None:
        shocks, observables = self.known.named("shock"), self.known.observables
        self._update(
            Sigma_e=self.disturbances.matrix(shocks), H=self.disturbances.matrix(observables)
        )
        if place:
            self.workspace.budget.spend(len(shocks) ** 2 // 500, place)

    def is_set(self, name: str) -> bool:
        i = self._index[name]
        return self.workspace.globals["M_"]["params"][i, 0] is not self._unset[i]

    def parameter(self, name: str) -> float | Unknown:
        """One that Dynare would leave without a value takes that of the MATLAB variable."""
        value = self.workspace.globals["M_"]["params"][self._index[name], 0]
        if not self.is_set(name):
            value = self.workspace.base.variables.get(name, value)
        return _real(value, name, self.known.places[name])

    def numbers(self) -> dict[str, float]:
        """Those parameters, deviations and correlations that have a value."""
        found = {name: self.parameter(name) for name in self._index}
        known = {name: x for name, x in found.items() if isinstance(x, float) and not math.isnan(x)}
        return known | self.disturbances.values

    def set_parameter(self, name: str, value: float | Unknown, is_shown: bool = True) -> None:
        """Dynare's own assignment also shows the value to MATLAB, as a variable."""
        parameters = self.workspace.globals["M_"]["params"].copy()
        parameters[self._index[name], 0] = value = self.workspace.doubt or value
        self._update(params=parameters)
        if is_shown:
            shown = (
                self.workspace.globals
                if name in self.workspace.base.globals
                else self.workspace.base.variables
            )
            shown[name] = self._shown[name] = value if isinstance(value, Unknown) else matrix(value)

    @property
    def shadowed(self) -> set[str]:
        """The parameters whose MATLAB variable has been given a value of its own."""
        variables = self.workspace.base.variables
        own = {name: x for name, x in variables.items() if x is not self.workspace.base.lost}
        return {name for name, x in self._shown.items() if own.get(name, x) is not x}

    def value(self, node: Node, name: str) -> float | Unknown:
        """An expression in one of Dynare's statements, which is to be the value of `name`."""
        base, used = self.workspace.base, {x.text for x in nodes_in(node) if x.kind == "name"}
        variables = {x: base.variables[x] for x in used if x in base.variables}
        for x in used & self.known.kinds.keys():
            value = self._declared(x, node.place)
            variables[x] = value if isinstance(value, Unknown) else matrix(value)
        read = {x for x in used if x in self._index}
        self.sources[name] = read.union(*(self.sources.get(x, ()) for x in read)) - {name}
        frame = Frame(variables, base.globals - variables.keys(), base.functions, base.lost)
        with self.workspace.inside(frame, node.place):
            return _real(self.workspace.value(node), name, node.place)

    def number(self, node: Node, name: str) -> float:
        if isinstance(value := self.value(node, name), Unknown):
            raise value.refusal(f"the value for '{name}'", self.names())
        return value

    def names(self) -> list[str]:
        return [*self.known.kinds, *self.workspace.base.variables]

    def _declared(self, name: str, place: Place) -> float | Unknown:
        if name in self._index:
            value = self.parameter(name)
            if value is self._unset[self._index[name]]:
                return Unknown(f"'{name}' has no value at this point.", place)
            return value
        if self.is_solved and self.known.kinds[name] == "variable":
            return Unknown(f"the steady state of '{name}' cannot be used outside the model.", place)
        return self.initial.get(name, 0.0)

    def _on_write(self, name: str, old: Any, place: Place) -> None:
        """MATLAB code has assigned to a global variable, or to a part of one."""
        new, refusal = self.workspace.globals[name], self.workspace.refusal
        if name == "oo_" and not isinstance(new, dict):
            self.workspace.globals[name] = _SOME  # results of one of Dynare's routines
        elif name in ("estim_params_", "bayestopt_") and getattr(new, "size", None) != 0:
            raise refusal(f"a change to '{name}' cannot be followed.", place)
        elif name in ("M_", *_FORBIDDEN_FIELDS):
            if not isinstance(new, dict) or old.keys() - new.keys():
                raise refusal(f"what '{name}' becomes here cannot be worked out.", place)
            for field in (field for field in new if new[field] is not old.get(field)):
                if name == "M_":
                    self._set_field(field, new[field], place)
                elif field in _FORBIDDEN_FIELDS[name]:
                    raise refusal(f"a change to '{name}.{field}' cannot be followed.", place)
                elif name == "options_":
                    self.option_places[field] = place

    def _set_field(self, field: str, value: Any, place: Place) -> None:
        if field == "params":
            size = len(self._index)
            if not isinstance(value, np.ndarray) or value.size != size:
                wrong = Unknown(f"'M_.params' must have {size} values.", place)
                value = cell_of([value if isinstance(value, Unknown) else wrong] * size).items
            self._update(params=value.astype(object).reshape(-1, 1))
        elif field in ("Sigma_e", "H"):
            try:
                covariance = numbers(value).astype(float)
            except UnknownValue as error:
                raise error.unknown.refusal(f"'M_.{field}'", self.names()) from None
            except FAULTS:
                raise place.refusal(f"'M_.{field}' must be a matrix of numbers.") from None
            names = self.known.named("shock") if field == "Sigma_e" else self.known.observables
            self.disturbances.set_matrix(names, covariance, place)
            self.show_covariances(place)
        elif not _HARMLESS_FIELDS.fullmatch(field):
            raise self.workspace.refusal(f"a change to 'M_.{field}' cannot be followed.", place)


def _real(value: Any, name: str, place: Place) -> float | Unknown:
    result = as_expression(value, name, place)
    if isinstance(result, Unknown):
        return result
    return Unknown(f"'{name}' is not a number.", place) if result.value is None else result.value
