"""The `bench` command."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from macrobeliefs.cli.options import Effort, Sampler, SettingsText
from macrobeliefs.progress import Step, in_steps


def bench(
    as_json: Annotated[bool, typer.Option("--json", help="Print a list of objects.")] = False,
    case: Annotated[
        list[str] | None, typer.Option(help="Run this case only. May be repeated.")
    ] = None,
    rounds: Annotated[int, typer.Option(min=1, help="How often each side is timed.")] = 7,
    scaling: Annotated[
        bool, typer.Option("--scaling", help="Show instead how time and memory grow with size.")
    ] = False,
    evidence: Annotated[
        bool, typer.Option("--evidence", help="Measure the accuracy of marginal densities.")
    ] = False,
    seeds: Annotated[int, typer.Option(min=1, help="With --evidence: how many seeds.")] = 10,
    seed: Annotated[int, typer.Option(min=0, help="With --evidence: the first of them.")] = 1,
    effort: Annotated[Effort, typer.Option(help="With --evidence.")] = Effort.STANDARD,
    sampler: Sampler = None,
    settings: SettingsText = "{}",
) -> None:
    """Time the library against other programs, on one thread."""
    from macrobeliefs.bench.cases import chosen_cases
    from macrobeliefs.bench.timing import measure, speed_table

    if evidence:
        from macrobeliefs.bench.evidence.accuracy import accuracy_table, trials
        from macrobeliefs.cli.inputs import chosen_settings

        chosen = chosen_settings(effort.value, sampler, settings)
        found = trials(case or (), range(seed, seed + seeds), chosen)
        listed = [{key: x if x == x else None for key, x in asdict(one).items()} for one in found]
        typer.echo(json.dumps(listed, indent=2) if as_json else accuracy_table(found))
        return
    if scaling:
        from macrobeliefs.bench.scaling import measure_sizes, size_table

        costs = measure_sizes()
        typer.echo(json.dumps(list(map(asdict, costs)), indent=2) if as_json else size_table(costs))
        return
    rows = [measure(x, rounds) for x in in_steps(chosen_cases(case or ()), lambda x: Step(x.name))]
    typer.echo(json.dumps(list(map(asdict, rows)), indent=2) if as_json else speed_table(rows))
