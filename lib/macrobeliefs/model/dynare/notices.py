"""What a user should know about how a file was read."""

from collections.abc import Iterator

from macrobeliefs.model.algebra.expressions import parameters_in
from macrobeliefs.model.dynare.blocks.closed_form import as_expression
from macrobeliefs.model.dynare.blocks.scenarios import KEYWORDS
from macrobeliefs.model.dynare.session import Session
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.model import Model


def options_left_out(model: Model) -> str | None:
    """The notice for a call that brings its own data."""
    names = [*model.options.named, *(option.name for option in model.options.unsupported)]
    if not names:
        return None
    return (
        f"{model.file}: Options not applied: {', '.join(dict.fromkeys(names))}. They apply with "
        "the file's own data, or with '--file-options'."
    )


def notices(model: Model, session: Session) -> Iterator[str]:
    file, estimated = model.file, session.estimated
    skipped = [*((word, at) for at, word in session.workspace.skipped.items()), *session.skipped]
    if skipped := [(word, place) for word, place in skipped if word not in KEYWORDS]:
        places: dict[str, list[Place]] = {}
        for word, place in sorted(skipped, key=lambda item: (item[1].file != file, item[1])):
            places.setdefault(word, []).append(place)
        listed = ", ".join(f"{word} ({_lines(found, file)})" for word, found in places.items())
        yield f"{file}: skipped {listed}."
    if session.experiments:
        yield (
            f"{file}: the values set in {_lines(session.experiments, file)} are not applied. They "
            "follow a simulation, and are taken for an experiment."
        )
    if left_out := options_left_out(model):
        yield left_out
    if model.steady.in_logs and model.observables and not model.options.logdata:
        yield (
            f"{file}: with 'loglinear', the observables are in logs. A data file is logged as it "
            "is read, while the formulas of a study must give logs."
        )
    if (
        (data := model.options.datafile)
        and data.name
        and session.workspace.folders.is_written(data)
    ):
        yield f"{file}: it writes '{data.name}' itself. That is not done, so the data may be old."
    for name in sorted({*session.known.named("variable")} - {*model.variables}):
        yield f"{file}: '{name}' is in no equation, and is left out."
    remarks = list(estimated.remarks)
    for name, entry in estimated.entries.items():
        if entry.prior.is_unbounded:
            cause = "is unbounded at an end of its support, where the posterior is infinite too"
            remarks.append((entry.place, f"the prior of '{name}' {cause}."))
    yield from (f"{place.file}, line {place.line}: {remark}" for place, remark in remarks)
    yield from _of_values(model, session)


def _lines(places: list[Place], file: str) -> str:
    more = len(set(places)) - 1
    return places[0].seen_from(file) + (f" and {more} more" if more else "")


def _of_values(model: Model, session: Session) -> Iterator[str]:
    values, variables = session.values, session.workspace.base.variables
    coefficients = (x for row in model.equations for x in (row.constant, *row.terms.values()))
    used = parameters_in(coefficients) | {*model.shocks, *model.observables}
    fixed = [name for name in model.values if name in used and name not in model.priors]
    for name in fixed:
        if estimated := values.sources.get(name, set()) & model.priors.keys():
            yield (
                f"{model.file}: '{name}' is computed once from '{min(estimated)}' and, as in "
                "Dynare, does not follow its estimate. Use a '#' local in the model if it should."
            )
    changed = session.values.shadowed & {*fixed}
    for name in (name for name in fixed if name in changed and name in variables):
        shown = as_expression(variables[name], name, session.known.places[name])
        if getattr(shown, "value", None) != model.values[name]:
            yield (
                f"{model.file}: MATLAB code assigns to '{name}'. As in Dynare, the parameter "
                f"keeps its value of {model.values[name]:g}. Use 'set_param_value' to change it."
            )
