"""What a study file can say about one variant."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, FiniteFloat, create_model

from macrobeliefs.bvar.spec import BvarSpec
from macrobeliefs.estimation.timelines.spec import TimelineSpec
from macrobeliefs.inference.settings import Effort
from macrobeliefs.schemes import Scheme, registered
from macrobeliefs.schemes.keys import BASELINE, CONTROLS, ModelKeys, Span
from macrobeliefs.storage.documents import merged
from macrobeliefs.storage.sections import Name, Section

# The schemes that have keys of their own, each under its name.
SECTIONS = [name for name, scheme in registered().items() if scheme.model_fields]

if TYPE_CHECKING:
    _WithSchemes = ModelKeys
else:
    _WithSchemes = create_model(
        "WithSchemes",
        __base__=ModelKeys,
        expectations=(Literal[*registered()], BASELINE),
        **{name: (registered()[name] | None, None) for name in SECTIONS},
    )


class ExogenousVarSpec(Section):
    """A VAR(1) without a constant, fitted by least squares before the rest of the model."""

    observables: list[Name]
    coefficients: list[list[Name]]  # parameters: a row for each equation, a column for each lag
    shocks: list[Name]


class Variant(_WithSchemes):
    """Each key may stand at the top of a study file, for all variants, or in one variant."""

    like: Name | None = None  # an earlier variant, from which this one differs
    label: str | None = None
    on_request: bool = False  # whether it is left out unless `variants` names it
    method: Literal["bayesian", "mode", "own", "bvar"] = "bayesian"  # "own": by the study's code

    observables: Annotated[dict[Name, str], BeforeValidator(lambda given: given or {})] = {}
    forecasts: Span | None = None

    model: Name | None = None
    symbols: dict[str, str] = {}
    exogenous_var: ExogenousVarSpec | None = None
    timeline: TimelineSpec | None = None
    likelihood: Name | None = None  # a function in the study's own `likelihoods` module
    bvar: BvarSpec = BvarSpec()
    further_starts: list[dict[Name, FiniteFloat]] = []  # of the search, as changes to the first

    settings: dict[Effort, dict[str, Any]] = {}
    options: dict[str, Any] = {}  # for the study's own code, which checks them

    @property
    def scheme_name(self) -> str:
        """The variant's expectations, or those by which its regimes differ from the baseline."""
        names = [self.expectations, *(regime.expectations for regime in self.regimes.values())]
        return next((x for x in names if x and x != BASELINE and x in registered()), BASELINE)

    @property
    def scheme(self) -> Scheme:
        return getattr(self, self.scheme_name, None) or registered()[self.scheme_name]()

    @property
    def family(self) -> str:
        """Its group in a ranking."""
        if self.method == "bvar":
            return "Benchmarks"
        if self.regimes:
            return "Regimes"
        is_control = self.volatility and self.scheme_name == BASELINE
        return CONTROLS if is_control else self.scheme.family

    @property
    def has_survey(self) -> bool:
        return any(survey.observed for survey in self.surveys.values())

    @property
    def lags(self) -> int:
        """How many periods a VAR needs before the sample."""
        is_var = self.method == "bvar"
        return self.bvar.lags_at(self.sample.periods.freqstr) if is_var and self.sample else 0

    def without_model(self) -> "Variant":
        """Only the keys that a VAR reads. It has no agents whose forecasts a survey records."""
        kept = ("label", "on_request", "method", "sample", "presample", "forecasts", "bvar")
        macro = {name: text for name, text in self.observables.items() if name not in self.surveys}
        return Variant(observables=macro, **{key: getattr(self, key) for key in kept})


def laid_over(base: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a variant that differs from `base` by `own`.

    A prior or a fixed value replaces whichever of the two the parameter had.
    """
    kept, replaced = dict(base), {*(own.get("priors") or ()), *(own.get("calibrate") or ())}
    for section in ("priors", "calibrate"):
        kept[section] = {k: v for k, v in kept.get(section, {}).items() if k not in replaced}
    if own.get("observables") == {}:  # a variant without data
        kept.pop("observables", None)
    keys = merged(kept, own)
    for name in SECTIONS:
        for key in registered()[name].replaced_whole:
            if isinstance(own.get(name), Mapping) and key in own[name]:
                keys[name] = {**keys[name], key: own[name][key]}
    return keys
