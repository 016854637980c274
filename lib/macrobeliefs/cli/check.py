"""The `check` command."""

from typing import TYPE_CHECKING, Annotated

import typer

from macrobeliefs.cli.options import Defines, Include, ModelFile, Vouch, reading

if TYPE_CHECKING:
    from macrobeliefs.model.model import Model


def check(
    model_file: ModelFile,
    at_command: Annotated[
        int | None,
        typer.Option(min=1, help="Take the values at this 'stoch_simul' or 'estimation'."),
    ] = None,
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
) -> None:
    """Show a model's steady state, its roots, whether it is determinate, and what was skipped."""
    how = reading(define, include, vouch).model_copy(update={"at_command": at_command})
    model = how.read(model_file)
    values = {**model.values, **model.starts}
    form = "linearised" + " in logs" * model.steady.in_logs if model.steady.linearised else "linear"
    counts = {"variables": sum(map(str.isidentifier, model.variables)), "shocks": len(model.shocks)}
    counts |= {"observables": len(model.observables), "estimated": len(model.priors)}
    typer.echo(
        f"{model.file} ({form}). {', '.join(f'{k}: {n}' for k, n in counts.items()).capitalize()}."
    )
    if model.priors:
        typer.echo("Estimated parameters are at their starting values.")
    typer.echo("\n".join(["", *(model.notices or ["Nothing was skipped."])]))
    typer.echo(f"\n{_steady_state(model, values)}")
    typer.echo(f"\n{_roots(model, values)}")


def _steady_state(model: "Model", values: dict[str, float]) -> str:
    from macrobeliefs.analysis.equilibrium import steady_state
    from macrobeliefs.errors import InputError
    from macrobeliefs.model.tape import evaluate

    try:
        parts = {"Steady state": steady_state(model, values).to_dict()}
    except InputError as error:
        if model.steady.linearised or model.steady.requirements:
            raise
        return f"{error.cause[0].upper()}{error.cause[1:]}"  # linear equations need none
    if derived := model.steady.derived:
        found = evaluate(list(derived.values()), values)
        parts["Parameters that it sets"] = dict(zip(derived, found, strict=True))
    width = max(len(name) for part in parts.values() for name in part)
    return "\n\n".join(
        "\n".join([title, *(f"  {name:<{width}}  {x: .8g}" for name, x in part.items())])
        for title, part in parts.items()
    )


def _roots(model: "Model", values: dict[str, float]) -> str:
    from macrobeliefs.analysis.equilibrium import roots
    from macrobeliefs.errors import InputError
    from macrobeliefs.failures import OK, REASONS
    from macrobeliefs.model import structure as structures
    from macrobeliefs.solvers.rational import STABLE_BELOW, solve_rational

    program = structures.compile_program(structures.first_order(model))
    structure, code = structures.build_structure(program, structures.value_vector(model, values))
    if code != OK:
        raise InputError(f"at these parameter values: {REASONS[code]}.", model.file)
    found = roots(program, structure)
    code = solve_rational(structure, program.lagged, program.leading)[1]
    outside = int((abs(found) > STABLE_BELOW).sum())
    verdict = f"The model has no unique stable solution ({REASONS.get(code)})."
    if code == OK:
        verdict = "The model is determinate: it has a unique stable solution."
    elif outside == len(program.leading):
        verdict = f"The counts agree, but no solution was found ({REASONS[code]})."
    units = int((abs(abs(found) - 1) < STABLE_BELOW - 1).sum())
    lines = [
        f"Roots\n  {'modulus':>12}  {'real':>12}  {'imaginary':>12}",
        *(f"  {abs(x):12.6g}  {x.real + 0:12.6g}  {x.imag + 0:12.6g}" for x in found.round(12)),
        f"\nRoots outside the unit circle: {outside}. Variables with a "
        f"lead: {len(program.leading)}." + f" Unit roots: {units}." * bool(units),
        verdict,
    ]
    return "\n".join(lines)
