"""Refuse a timeline that no job could use, before the first job."""

from macrobeliefs.errors import InputError, at_key
from macrobeliefs.estimation.timelines.dating import Calendar, candidates, dated
from macrobeliefs.estimation.timelines.spec import TimelineSpec
from macrobeliefs.failures import NO_UNIQUE_SOLUTION, OK, REASONS
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import compile_program, first_order, value_vector
from macrobeliefs.solvers.dated import INITIAL, LASTS, Timeline, solve_steps
from macrobeliefs.workflow.planning.study import StudyPlan


def check_timeline(study: StudyPlan, name: str, artificial_periods: int | None = None) -> None:
    variant = study.variants[name]
    spec, calendar = variant.timeline, Calendar.of(variant)
    assert spec
    with at_key("timeline"):
        if name not in study.estimations:
            raise InputError(f"the variant '{name}' has a timeline, and so needs a 'model'.")
    periods = variant.presample + len(variant.sample.periods) if variant.sample else 0
    periods = periods or artificial_periods or 1

    timeline = dated(spec, calendar)
    _check_use(spec, timeline)
    if window := candidates(spec, calendar):
        with at_key("timeline", "unknown"):
            if variant.method != "own":
                raise InputError("only 'maximum_likelihood' can estimate a date. Give the date.")
            if window[0] <= variant.presample or window[-1] >= periods:
                raise InputError("the unknown date must lie inside the sample, after its start.")
            if dated(spec, calendar, window[0]) == dated(spec, calendar, window[-1]):
                raise InputError("no date is 'unknown', or the window holds a single period.")
    _check_solution(study.estimations[name].model, timeline, periods)


def _check_use(spec: TimelineSpec, timeline: Timeline) -> None:
    courses = (timeline.reality, *timeline.beliefs.values())
    used = {INITIAL, *(structure for course in courses for structure in course.values())}
    for structure in spec.structures:
        with at_key("timeline", "structures", structure):
            if structure not in used:
                raise InputError(f"'{structure}' has no date under 'reality' or 'beliefs'.")


def _check_solution(model: Model, timeline: Timeline, periods: int) -> None:
    """Solve the timeline at the values from which a search starts."""
    model = first_order(model)
    recursion = timeline.recursion(list(model.values), periods + 1)
    values = value_vector(model, {name: model.starts[name] for name in model.priors})
    laws, _, code = solve_steps(compile_program(model), recursion, values)
    if code == OK:
        return
    number, following = recursion.steps[len(laws)]
    structure = list(timeline.structures)[number]
    cause = f"the structure '{structure}' cannot be solved at its given values ({REASONS[code]})."
    if following == LASTS and code in NO_UNIQUE_SOLUTION and structure != INITIAL:
        cause = (
            f"the structure '{structure}' is final, or agents expect it to last, but it has no "
            f"unique solution at its given values ({REASONS[code]}). If it is temporary, give "
            "the date of its end under both 'reality' and 'beliefs'."
        )
    with at_key("timeline", *(() if structure == INITIAL else ("structures", structure))):
        raise InputError(cause)
