"""The paper's figures. Its timing diagrams are the general ones, with its names for the dates."""

from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.figures.timelines import (
    timing,
)
from macrobeliefs.report.results import Results


def named_timing(results: Results, variants: list[str], beliefs: bool) -> Figure:
    """Changes run from Tm to Tm*. Beliefs are first revised in Tb, and are final from Tb*."""
    figure = timing(results, variants, beliefs)
    for panel, variant in zip(figure.axes, variants, strict=True):
        timeline = results.mode(variant)["timeline"]
        names = [(timeline["periods"] - 1, "T")]
        if changes := timeline["reality"]:
            names += [(changes[0][0], "T_m"), (changes[-1][0], "T_m^*")]
        if beliefs and (revised := timeline["beliefs"][1:]):
            names += [(revised[0][0][0], "T_b"), (revised[-1][-1][0], "T_b^*")]
        labels = []
        for tick in map(int, panel.get_xticks()):
            symbols = "=".join(name for date, name in names if date == tick)
            labels.append(timeline["labels"][tick] + (f"\n${symbols}$" if symbols else ""))
        panel.set_xticks(panel.get_xticks(), labels)
    return figure
