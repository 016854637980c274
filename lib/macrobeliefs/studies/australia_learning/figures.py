"""The figures that are this paper's own."""

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results
from macrobeliefs.studies.australia_learning.stored import NAMES, stored_responses


def shock_responses(
    results: Results,
    variants: list[str],
    shock: str,
    at_estimates_of: dict[str, str] | None = None,
    horizon: int = 20,
) -> Figure:
    """Medians with 90% bands. `at_estimates_of` adds a scheme at another variant's draws."""
    lines = {results.labels[v]: stored_responses(results, v, shock) for v in variants}
    for scheme, variant in (at_estimates_of or {}).items():
        table = stored_responses(results, variant, shock, scheme)
        label = f"{results.labels[scheme]} at the estimates of {results.labels[variant]}"
        lines[f"{label} ({table['solved'].iloc[0]:.0%} of draws solve)"] = table
    shown = [name for name in NAMES if name != "v_a" or shock == "e_a"]
    x, y = "Quarters after the shock", "Percent: median and 90% band"
    figure, axes = style.panels([NAMES[name] for name in shown], 3, x, y, 2.5)
    for panel, name in zip(axes, shown, strict=True):
        for number, (label, table) in enumerate(lines.items()):
            rows = table.loc[name].loc[:horizon]
            style.draw_band(panel, rows.index, rows, number, label)
        style.zero_line(panel)
        panel.locator_params(axis="x", integer=True, nbins=4)
    style.legend(figure, columns=2)
    return figure
