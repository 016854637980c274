"""A study's variants of the learning model, checked, and what the paper prints about them."""

from collections.abc import Mapping

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.us_inflation.factors import factors_of
from macrobeliefs.studies.us_inflation.government import TERMS
from macrobeliefs.studies.us_inflation.likelihood import OBSERVABLES
from macrobeliefs.studies.us_inflation.options import Options
from macrobeliefs.workflow.planning.own_variants import own_options, require_months
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan

SCALARS = ("u_star", "theta0", "theta1", "tau1", "zeta1", "zeta2")
_FEWEST_MONTHS = 60
_SHORTEST_PRESAMPLE = 24


def entry_name(matrix: str, row: int, column: int) -> str:
    """P12 for either of the two entries of P between the first and the second coefficient."""
    return f"{matrix}{min(row, column) + 1}{max(row, column) + 1}"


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


def printed_factors(values: Mapping[str, float]) -> Floats:
    order = range(TERMS)
    matrices = [[[values[entry_name(m, i, j)] for j in order] for i in order] for m in "PV"]
    return factors_of(values["zeta1"] * np.array(matrices))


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
        return
    for key in ("forecasts_from", "simulations_from"):
        with study.at(name, "options", "experiments", key):
            for month in getattr(options.experiments, key):
                if month not in months:
                    raise InputError(f"{month} is not in the sample, {months[0]} to {months[-1]}.")
