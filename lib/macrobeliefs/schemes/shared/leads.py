"""Which of a model's leads a scheme applies to."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

from macrobeliefs.errors import InputError, at_key, did_you_mean
from macrobeliefs.model.incidence import check_forecast, exogenous_variables, shadow_variables
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import Scheme
from macrobeliefs.schemes.keys import SURVEY, ModelKeys


class Lead(NamedTuple):
    row: int  # the number of its equation
    name: str
    shift: int


class OnLeads(Scheme):
    """A scheme that replaces some leads, and leaves the others rational.

    By default it replaces those of endogenous variables, except in a shadow economy such as a
    flexible-price block. In a model with no such lead, it replaces all.

    Attributes:
        variables: Only the leads of these variables.
        equations: Only the leads in equations with one of these tags.
    """

    takes_exogenous: ClassVar[bool] = False  # whether the default includes exogenous variables

    variables: list[str] | None = None
    equations: list[str] | None = None

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        with at_key(self.name):
            self.leads(model)
        return model

    def replaced_leads(self, model: Model) -> list[str]:
        leads = [lead for lead in self.leads(model) if SURVEY not in model.tags.get(lead.row, ())]
        if self.equations is None:
            return list(dict.fromkeys(lead.name for lead in leads))
        return list(dict.fromkeys(f"{x} in {model.tags[row][0]}" for row, x, _ in leads))

    def leads(self, model: Model) -> list[Lead]:
        """Those of a survey follow the model's own, so that it records what agents act on."""
        every = [
            Lead(row, name, shift)
            for row, equation in enumerate(model.equations)
            for name, shift in equation.terms
            if shift > 0 and name in model.variables
        ]
        surveyed = [lead for lead in every if SURVEY in model.tags.get(lead.row, ())]
        own = [lead for lead in every if lead not in surveyed]
        check_forecast(model, self.variables or ())
        chosen = self._tagged(model, own)
        if self.variables is None:
            chosen = self._usual(model, chosen) or chosen
        else:
            chosen = [lead for lead in chosen if lead.name in self.variables]
        if not chosen:
            raise InputError(f"{model.file} has no lead that '{self.name}' would replace.")
        idle = [lead for lead in surveyed if lead.name not in {other.name for other in own}]
        others = [lead.name for lead in self._usual(model, idle)]
        named = {*(lead.name for lead in chosen), *(self.variables or others)}
        return chosen + [lead for lead in surveyed if lead.name in named]

    def _tagged(self, model: Model, leads: Sequence[Lead]) -> list[Lead]:
        known = {tag for tags in model.tags.values() for tag in tags} - {SURVEY}
        for tag in self.equations or ():
            if tag not in known:
                hint = did_you_mean(tag, known) or " Write [name='...'] before the equation."
                raise InputError(f"no equation of {model.file} has the tag '{tag}'.{hint}")
        if self.equations is None:
            return list(leads)
        return [lead for lead in leads if set(model.tags.get(lead.row, ())) & set(self.equations)]

    def _usual(self, model: Model, leads: Sequence[Lead]) -> list[Lead]:
        exogenous, shadow = set(exogenous_variables(model)), _shadow_economy(model)
        apart = shadow if self.takes_exogenous else shadow | exogenous

        def is_in_shadow(row: int) -> bool:
            present = {name for name, _ in model.equations[row].terms}
            return bool(present & shadow) and present <= {*shadow, *exogenous, *model.shocks}

        return [lead for lead in leads if lead.name not in apart and not is_in_shadow(lead.row)]


def _shadow_economy(model: Model) -> set[str]:
    """Judged by the macroeconomic observables. Without any, no variable is known to be in it."""
    surveys = {
        name
        for row, tags in model.tags.items()
        for name, shift in model.equations[row].terms
        if SURVEY in tags and shift == 0 and name.endswith("(forecast)")
    }
    observables = tuple(x for x in model.observables if f"{x}(forecast)" not in surveys)
    if not observables:
        return set()
    shadow = shadow_variables(replace(model, observables=observables))
    return set(shadow) - set(exogenous_variables(model))
