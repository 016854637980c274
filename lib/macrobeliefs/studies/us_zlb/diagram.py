"""One period of the filter, drawn."""

from itertools import product

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results

_STAGES = ("Last period", "Predict, update\nand weigh", "Collapse", "Average", "Learn")


def filter_diagram(results: Results, regimes: int = 2) -> Figure:
    """From h states to h² and back, and from their average to next period's beliefs."""
    figure, (panel,) = style.panels([""], height=3.2)
    figure.set_figwidth(10)
    numbers = range(1, regimes + 1)
    pairs = list(product(numbers, numbers))

    def box(stage: int, place: int, count: int, text: str, colour: str) -> object:
        frame = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": colour}
        return panel.text(
            stage, 1 - (place + 0.5) / count, text, ha="center", va="center", bbox=frame, size=11
        )

    def arrow(start: object, end: object) -> None:
        look = {"arrowstyle": "->", "color": style.INK, "shrinkA": 9, "shrinkB": 9}
        panel.annotate("", (0, 0.5), (1, 0.5), xycoords=end, textcoords=start, arrowprops=look)  # type: ignore[arg-type]

    colour = {n: style.line(n - 1)["color"] for n in numbers}
    before = {
        i: box(0, i - 1, regimes, rf"$s_{{t-1}}^{{({i})}},\ P_{{t-1}}^{{({i})}}$", colour[i])
        for i in numbers
    }
    after = {
        j: box(2, j - 1, regimes, rf"$s_t^{{({j})}},\ P_t^{{({j})}}$", colour[j]) for j in numbers
    }
    mean, beliefs = box(3, 0, 1, "$s_t$", style.INK), box(4, 0, 1, r"$\Phi_t,\ R_t$", style.INK)
    for place, (i, j) in enumerate(pairs):
        pair = box(1, place, len(pairs), rf"$s_t^{{({i},{j})}},\ P_t^{{({i},{j})}}$", colour[j])
        arrow(before[i], pair)
        arrow(pair, after[j])
    for state in after.values():
        arrow(state, mean)
    arrow(mean, beliefs)
    for stage, name in enumerate(_STAGES):
        panel.text(stage, 1.08, name, ha="center", va="center", color=style.INK)
    panel.text(
        4, 0.33, "These give every regime's\nmatrices in the next period", ha="center", va="top"
    )
    panel.set(xlim=(-0.5, 4.5), ylim=(0, 1.2))
    panel.set_axis_off()
    return figure
