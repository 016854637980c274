"""The figures of the estimates. Each shows all countries, unless `variants` names some."""

from collections.abc import Iterator, Sequence

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.studies.hyperinflation.figures.mechanism import compress
from macrobeliefs.studies.hyperinflation.model.economy import REGIMES
from macrobeliefs.studies.hyperinflation.stored import CASES, Country, countries, percent

_RATE = "100 log of the gross monthly rate"
_COLOURS = dict(zip(CASES, [style.COLOURS[i] for i in (1, 4, 2, 0, 6)], strict=True))


def _rows(
    shown: list[Country], titles: Sequence[str], x: str, y: str, height: float = 1.7
) -> tuple[Figure, Iterator[tuple[Country, list[Axes]]]]:
    """A figure with a row of panels for each country."""
    width = len(titles)
    figure, axes = style.panels([*titles, *[""] * width * (len(shown) - 1)], width, x, y, height)
    figure.set_figwidth(11)
    figure.align_ylabels(axes[::width])
    rows = [axes[first : first + width] for first in range(0, len(axes), width)]
    for country, row in zip(shown, rows, strict=True):
        row[0].set_ylabel(figure_text(country.label), fontweight="bold")
        for panel in row if x == "Year" else []:
            style.date_axis(panel, country.paths.index)
    return figure, zip(shown, rows, strict=True)


def predictions(results: Results, variants: list[str] | None = None) -> Figure:
    """Inflation against its one-step predictive distribution, at the estimates."""
    titles = ["Median forecast", "90% band"]
    unit = f"{_RATE}; the scale is logarithmic beyond ±10"
    figure, rows = _rows(countries(results, variants), titles, "Year", unit)
    for country, (left, right) in rows:
        x = style.years(country.paths.index)
        rates = percent(country.paths[["actual", "q05", "median", "q95"]])
        for panel in (left, right):
            panel.plot(x, rates["actual"], color=style.INK, lw=0.6, label="Inflation")
            compress(panel, 10)
        left.plot(x, rates["median"], color=style.COLOURS[1], lw=0.9, label="One-step median")
        band = right.fill_between(x, rates["q05"], rates["q95"], label="One-step 90% band")
        band.set(color=style.COLOURS[0], alpha=0.35, linewidth=0)
        inside = rates["actual"].between(rates["q05"], rates["q95"]).mean()
        right.text(0.99, 0.9, f"{inside:.0%} inside", ha="right", transform=right.transAxes)
        left.set_ylim(right.get_ylim())
    style.legend(figure)
    return figure


def regimes(results: Results, variants: list[str] | None = None) -> Figure:
    """Smoothed probabilities of the four regimes."""
    titles, unit = [CASES[regime] for regime in REGIMES], "Probability, given all the data"
    figure, rows = _rows(countries(results, variants), titles, "Year", unit, 1.3)
    for country, row in rows:
        x = style.years(country.paths.index)
        for panel, regime in zip(row, REGIMES, strict=True):
            panel.fill_between(x, country.paths[regime], color=_COLOURS[regime], linewidth=0.3)
            panel.set(ylim=(0, 1.02), yticks=[0, 1])
    return figure


def breakdowns(results: Results, variants: list[str] | None = None) -> Figure:
    """Beliefs against the steady states, and the one-step probabilities of escape and breakdown."""
    titles = [f"Belief, {_RATE}", "Probability, given earlier months"]
    figure, rows = _rows(countries(results, variants), titles, "Year", "", 1.5)
    for country, (left, right) in rows:
        paths, states = country.paths, country.equilibria["steady_states"]
        x = style.years(paths.index)
        left.plot(x, percent(paths["belief"]), color=style.INK, lw=1, label="Belief")
        for state, dashes in (("low", "-"), ("high", ":")):
            label = f"{state.capitalize()} steady state of the high deficit"
            left.axhline(percent(states[state]["high_low"]), c=style.GREY, ls=dashes, label=label)
        right.fill_between(x, paths["escape"], color=style.COLOURS[5], lw=0.5, label="Escape")
        right.plot(x, paths["breakdown"], color=style.COLOURS[1], lw=0.9, label="Breakdown")
        right.set(ylim=(0, 1.02), yticks=[0, 0.5, 1])
    style.legend(figure)
    return figure


def ergodic(results: Results, variants: list[str] | None = None) -> Figure:
    """Each regime's long-run probability, placed at its deficit and volatility."""
    shown = countries(results, variants)
    titles = [figure_text(country.label) for country in shown]
    unit = "Standard deviation of the log deficit"
    figure, axes = style.panels(titles, 3, "Median deficit (seigniorage)", unit, 2.4)
    for country, panel in zip(shown, axes, strict=True):
        economy = country.economy
        for regime, x, y in zip(REGIMES, economy.deficits, economy.sigmas, strict=True):
            chance, colour = country.equilibria["ergodic"][regime], _COLOURS[regime]
            panel.scatter(x, y, 900 * chance, colour, alpha=0.7, linewidths=0)
            panel.plot([], [], "o", color=colour, label=CASES[regime])
            beside = (3 + 15 * chance**0.5, -3)
            panel.annotate(f"{chance:.2f}", (x, y), beside, textcoords="offset points")
        top = economy.sigmas.max()
        panel.set(xlim=(0, 1.35 * economy.deficits.max()), ylim=(0, 1.2 * top))
        panel.locator_params(nbins=5)
    style.legend(figure)
    return figure


def mean_dynamics(results: Results, variants: list[str] | None = None) -> Figure:
    """The drift of beliefs, whose zeros are self-confirming, and the rational forecasts."""
    titles = [
        "If the regime were to last, with the lowest rational equilibrium",
        "Unconditional, with every rational equilibrium found",
    ]
    unit = "Mean inflation less the belief, in points; the scale is logarithmic beyond ±1"
    figure, rows = _rows(countries(results, variants), titles, f"Belief, {_RATE}", unit, 1.9)
    for country, (left, right) in rows:
        drifts, found = country.mean_dynamics, country.equilibria
        for case, colour in _COLOURS.items():
            panel = right if case == "unconditional" else left
            panel.plot(percent(drifts.index), 100 * drifts[case], color=colour, label=CASES[case])
            for point in found["self_confirming"][case]:
                fill = colour if point["stable"] else "white"
                panel.plot(percent(point["belief"]), 0, "o", c=colour, mfc=fill, ms=5, zorder=3)
            for equilibrium in found["rational"][: None if panel is right else 1]:
                panel.axvline(percent(equilibrium[case]), color=colour, lw=0.7, ls=":")
        for panel in (left, right):
            compress(panel, 1)
            style.zero_line(panel)
    for fill, kind in ((style.INK, "stable"), ("white", "unstable")):
        right.plot([], [], "o", c=style.INK, mfc=fill, ms=5, label=f"Self-confirming, {kind}")
    right.plot([], [], ":", color=style.INK, lw=0.7, label="Rational forecasts")
    style.legend(figure)
    return figure
