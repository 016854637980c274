"""A study's variants of the learning model, checked, and what the paper prints about them."""

from macrobeliefs.errors import InputError
from macrobeliefs.studies.us_inflation.estimation.likelihood import OBSERVABLES
from macrobeliefs.studies.us_inflation.model.government import TERMS
from macrobeliefs.studies.us_inflation.options import Options
from macrobeliefs.studies.us_inflation.printed import SCALARS, entry_name
from macrobeliefs.workflow.planning.own_variants import own_options, require_months
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan

_FEWEST_MONTHS = 60
_SHORTEST_PRESAMPLE = 24


def printed_estimates(study: StudyPlan, required: bool = False) -> dict[str, float]:
    """The paper's point estimates, or nothing unless they are all there."""
    values = published_estimates(study.published, "learning")
    entries = [entry_name(m, i, j) for m in "PV" for i in range(TERMS) for j in range(i + 1)]
    absent = [name for name in (*SCALARS, *entries) if name not in values]
    if absent and required:
        raise InputError(
            f"config/published/{study.name} has no '{absent[0]}.mode' for the variant 'learning'. "
            "A printed start and simulated data need it."
        )
    return {} if absent else values


def learning_variants(study: StudyPlan) -> dict[str, Options]:
    """The options of each variant with `method: own`."""
    found = {}
    for name, variant in study.variants.items():
        if variant.method == "own":
            found[name] = own_options(study, name, Options)
            _check_sample(study, name)
            _check_dates(study, name, found[name])
    return found


def _check_sample(study: StudyPlan, name: str) -> None:
    variant = study.variants[name]
    with study.at(name, "observables"):
        if sorted(variant.observables) != OBSERVABLES:
            raise InputError(f"'{name}' needs two observables: 'inflation' and 'unemployment'.")
    require_months(study, name, _FEWEST_MONTHS)
    with study.at(name, "presample"):
        if variant.presample < _SHORTEST_PRESAMPLE:
            raise InputError(f"the first beliefs need a presample of {_SHORTEST_PRESAMPLE} months.")
    with study.at(name, "forecasts"):
        if variant.forecasts:
            raise InputError(f"'{name}' takes the option 'estimate_until' in place of 'forecasts'.")


def _check_dates(study: StudyPlan, name: str, options: Options) -> None:
    sample = study.variants[name].sample
    assert sample
    months = sample.periods.astype(str)
    if until := options.estimate_until:
        with study.at(name, "options", "estimate_until"):
            if until not in months[_FEWEST_MONTHS - 1 : -1]:
                raise InputError(
                    f"{until} must leave {_FEWEST_MONTHS} months before, and one after."
                )
    if until or not options.is_sampled:
        return
    for key in ("forecasts_from", "simulations_from"):
        with study.at(name, "options", "experiments", key):
            for month in getattr(options.experiments, key):
                if month not in months:
                    raise InputError(f"{month} is not in the sample, {months[0]} to {months[-1]}.")
