"""The figures that are this paper's own."""

import textwrap

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.studies.australia_learning.stored import (
    BELIEFS,
    NAMES,
    responses_at,
    stored_responses,
)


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
        solved = table["solved"].iloc[0]
        lines[label if solved == 1 else f"{label} ({solved:.1%} of draws solve)"] = table
    explosive = {label: table["explosive"].iloc[0] for label, table in lines.items()}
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
    if shares := [f"{100 * x:.2g}% of draws under {name}" for name, x in explosive.items() if x]:
        note = (
            "Learners have no projection facility. With their beliefs at the end of the sample, "
            f"the economy is explosive in {'; '.join(shares)}. A band widens without limit if "
            "more than 5% of draws explode on one side."
        )
        figure.legends[0].set_title(figure_text(textwrap.fill(note, 150)))
        figure.legends[0].get_title().set_fontsize(8)
    return figure


def published_responses(
    results: Results, readings: dict[str, str], shock: str, horizon: int = 20
) -> Figure:
    """At the means of the paper's Tables 1 and 2, with a row of panels for each reading."""
    shown = ["dq", "y", "c", "pi"]
    titles = [NAMES[name] for _ in readings for name in shown]
    figure, axes = style.panels(titles, len(shown), "Quarters after the shock", "", 2.4)
    for row, (label, variant) in enumerate(readings.items()):
        panels = axes[row * len(shown) : (row + 1) * len(shown)]
        panels[0].set_ylabel(figure_text(f"{label}\nPercent"))
        lines = responses_at(results, variant, "published", shock)
        for panel, name in zip(panels, shown, strict=True):
            for number, (beliefs, paths) in enumerate(lines.items()):
                panel.plot(paths.loc[:horizon, name], label=BELIEFS[beliefs], **style.line(number))
            style.zero_line(panel)
            panel.locator_params(axis="x", integer=True, nbins=4)
    style.legend(figure)
    return figure
