"""The tables of the experiment with synthetic swings in the terms of trade."""

from itertools import groupby

import pandas as pd
from pydantic import PositiveFloat

from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table
from macrobeliefs.report.unfinished import LEFT_OUT
from macrobeliefs.studies.uk_switching import stored


def synthetic_swings(
    results: Results, pattern: list[float], sizes: list[PositiveFloat], start: str, control: str
) -> Table:
    """The fit and the adaptive spells when swings are added to the terms of trade.

    Args:
        results: The study's results.
        pattern: The swings in successive quarters, as multiples of their size.
        sizes: In percentage points of quarterly growth.
        start: The first quarter of the swings.
        control: Another first quarter, at which the largest size is tried too.
    """
    densities, paths = stored.swing_densities(results), stored.swing_paths(results)
    names = [_name(*case) for case in densities.index]
    spells = [_spells(paths[case]["probability"]) for case in densities.index]
    printed = {name: stored.published(results, name, "mdd.laplace") for name in densities}
    values = pd.DataFrame([*densities.to_dict("records"), printed])
    columns = {("", "data"): [*names, "Published"]}
    columns |= {("Laplace", results.labels[name]): values[name] for name in values}
    columns["Lead of switching", "over rational"] = values["switching"] - values["rational"]
    columns["Lead of switching", "over adaptive"] = values["switching"] - values["adaptive"]
    columns["", "adaptive spells"] = [*spells, ""]
    multiples = ", ".join(f"{x:g}" for x in pattern).replace("-", "−")
    notes = [
        "The synthetic rows are an experiment, and no estimate for the UK. The swings are their "
        f"size times ({multiples}) percentage points. They are added to the growth of the terms of "
        "trade in successive quarters, and the series is demeaned again.",
        f"The paper describes such swings from {start}, without their size. The row from {control} "
        "is a control, which puts them into calm years.",
        "Log marginal data densities are Laplace's values, summed over the modes. In a spell, the "
        "adaptive regime's smoothed probability, averaged over the modes, is above one half.",
    ]
    return Table(pd.DataFrame(columns), [*notes, *_left_out(densities)])


def estimates_with_swings(results: Results, parameters: list[str]) -> Table:
    """The switching model's best mode in each case, beside the published posterior."""
    found = stored.swing_estimates(results).query("variant == 'switching'").set_index(stored.CASE)
    found = found.reindex(columns=parameters)
    columns: dict[tuple[str, str], list] = {("", "parameter"): parameters}
    for (size, start), row in found.iterrows():
        header = (f"Synthetic, from {start}", f"size {size:g}") if size else ("Today's", "data")
        columns[header] = list(row)
    for key in ("mean", "q05", "q95"):
        printed = [stored.published(results, "switching", f"{name}.{key}") for name in parameters]
        columns["Published", key] = printed
    note = "Ours are posterior modes. The synthetic ones are an experiment, and no estimate for "
    return Table(pd.DataFrame(columns), [note + "the UK.", *_left_out(found)])


def _name(size: float, start: str) -> str:
    return f"Synthetic: swings of {size:g} from {start}" if size else "Today's data"


def _spells(probability: pd.Series) -> str:
    """The runs of quarters with a probability above one half."""
    if probability.isna().any():
        return ""
    runs = groupby(probability.index, lambda quarter: probability[quarter] > 0.5)
    spells = [[str(quarter) for quarter in run] for is_adaptive, run in runs if is_adaptive]
    return ", ".join("–".join(dict.fromkeys([run[0], run[-1]])) for run in spells) or "none"


def _left_out(figures: pd.DataFrame) -> list[str]:
    return [f"Empty cells: {LEFT_OUT}"] if figures.isna().any(axis=None) else []
